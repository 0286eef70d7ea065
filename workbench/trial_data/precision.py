"""Times that were stored with too few digits, restored to the decimals that were typed.

A time of 0.3 in single precision is 0.30000001, and so would lie after a milestone at 0.3.
"""

import numpy as np

from workbench.core.numerics import Floats

_SURE_DIGITS = 6  # Single precision keeps apart all decimals with this many digits.


def without_single_precision(times: Floats) -> Floats:
    """For a column that is in single precision throughout, as stored or as printed to text."""
    with np.errstate(over="ignore", invalid="ignore"):
        single = times.astype(np.float32)
    exact = single.astype(float)
    printed = (times == _rounded(exact, 8)) | (times == _rounded(exact, 9))
    if not ((times == exact) | printed | np.isnan(times)).all():
        return times
    typed = _rounded(exact, _SURE_DIGITS)
    return np.where(typed.astype(np.float32) == single, typed, times)


def untruncated(values: Floats, width: int) -> Floats:
    """SAS keeps only the first `width` of a number's 8 bytes, and so rounds it towards 0."""
    restored = values
    if width < 8:
        lost = np.abs(values) * 2.0 ** (12 - 8 * width)
        for digits in range(15, 0, -1):
            typed = _rounded(values, digits)
            fits = (np.abs(typed) >= np.abs(values)) & (np.abs(typed - values) <= lost)
            restored = np.where(fits, typed, restored)
    return restored


def _rounded(values: Floats, digits: int) -> Floats:
    """To significant digits, but never beyond the nearest whole number."""
    sized = np.isfinite(values) & (values != 0)
    exponent = np.floor(np.log10(np.abs(np.where(sized, values, 1.0))))
    scale = 10.0 ** np.clip(digits - 1 - exponent, 0, 22)
    return np.asarray(np.round(values * scale) / scale)
