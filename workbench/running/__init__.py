"""A run: its rows, on one worker or many, kept on disk as they finish."""
