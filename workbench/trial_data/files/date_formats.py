"""Numbers that a file's formats declare to be dates.

pyreadstat converts only the commonest formats, and would leave the others looking like times.
"""

import re
from collections.abc import Callable

import numpy as np
import pandas as pd

Conversion = Callable[[pd.Series, str], pd.Series]  # a numeric column, and its format

DAY = 86_400.0  # seconds
_SAS_DATETIMES = re.compile(
    r"DATETIME|DATEAMPM|MDYAMPM|DT(DATE|MONYY|WKDATX|YEAR|YYQC)|NLDATM\w*|EURDFDT"
    r"|(B|E|IS)8601(DT|DN|DX|DZ|LX)"
)
_SAS_DATES = re.compile(
    r"DATE|DAY|DOWNAME|JULDAY|JULIAN|MINGUO|MONNAME|MONTH|MONYY|NENGO|QTRR?|YEAR|YYMON"
    r"|(DDMMYY|MMDDYY|YYMMDD|MMYY|YYMM|YYQR?)[BCDNPS]?|(WEEK|WORD)DAT[EX]|WEEKDAY|(YY)?WEEK[UVW]"
    r"|NLDATE\w*|EURDF\w+|(B|E|IS)8601DA"
)
_SPSS_DATES = re.compile(r"[AEJS]?DATE|DATETIME|YMDHMS|QYR|MOYR|WKYR")
_STATA_PERIODS_PER_YEAR = {"h": 2, "q": 4, "m": 12, "w": 52}


def of_sas(values: pd.Series, form: str) -> pd.Series:
    if _SAS_DATETIMES.fullmatch(_name(form)):
        return after("1960-01-01", values)
    if _SAS_DATES.fullmatch(_name(form)):
        return after("1960-01-01", values * DAY)
    return values


def of_spss(values: pd.Series, form: str) -> pd.Series:
    return after("1582-10-14", values) if _SPSS_DATES.fullmatch(_name(form)) else values


def of_stata(values: pd.Series, form: str) -> pd.Series:
    """A week, month, quarter or year is taken at about its start."""
    match = re.match(r"%-?(?:t([cCdwmqhy])|(d))", form)
    if not match:
        return values
    unit = match[1] or match[2]
    if unit in "cC":
        return after("1960-01-01", values / 1000)
    if unit == "d":
        return after("1960-01-01", values * DAY)
    years = values - 1960 if unit == "y" else values / _STATA_PERIODS_PER_YEAR[unit]
    return after("1960-01-01", (years * 365.25).round() * DAY)


def after(origin: str, seconds: pd.Series) -> pd.Series:
    """Dates to the millisecond; one that is thousands of years off is missing."""
    milliseconds = (1000 * seconds.where(seconds.abs() < 1e12)).round().to_numpy(float)
    return pd.Series(np.datetime64(origin) + milliseconds.astype("timedelta64[ms]"), seconds.index)


def _name(form: str) -> str:
    """A format without its width: DATE9. is DATE."""
    return re.sub(r"[\d.]*$", "", form.upper())
