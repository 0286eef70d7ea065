"""Limits on input, well above real use. Past one, the refusal comes before the work."""

SCENARIO_BYTES = 1_000_000
RESULT_BYTES = 200_000_000
DATA_BYTES = 500_000_000  # of a data file, once unpacked
DATA_ROWS = 5_000_000
NESTING = 20
VALUES = 100_000  # in one scenario, with YAML aliases expanded
LOOKS = 100
SMALLEST_LOOK_GAP = 1e-6  # as a share of the maximum information
PIECES = 1_000
STRATA = 64
TESTS = 20
PATIENTS = 10**12
SIMULATED_PATIENTS = 5_000_000  # in one trial drawn patient by patient
ENUMERATED_COUNTS = 2_000_000  # patients × looks, for the exact figures of one proportion
EXACT_SEARCH = 5_000  # the largest size that an exact design is searched for
EXACT_SEARCH_BY_LOOKS = 25_000  # the same, times the looks
REPLICATES = 10**9
CALIBRATION_STATISTICS = 10**8  # trials × looks × tests, all held in memory
SWEEP_CELLS = 100_000
LARGEST_NUMBER = 1e15
