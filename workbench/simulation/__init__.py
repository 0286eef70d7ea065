"""Streams, blocks, workers, estimates and verdicts. It knows no endpoint and no design."""
