"""The survival tests on data, simulated or real."""
