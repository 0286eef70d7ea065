"""Times from dates. The expected days are those from which the dates were made."""

import pandas as pd
import pyreadstat
import pytest
from helpers import COLUMNS, DATA

import workbench

TRIAL = pd.read_csv(DATA / "files" / "trial.csv.gz").assign(
    time=lambda each: (200 * each.time).round()
)
ENTRY = pd.Series(pd.date_range("2021-01-04", periods=30, freq="9D"))
LAST = ENTRY + pd.to_timedelta(TRIAL.time, "D")
DATED = TRIAL.assign(entry=ENTRY, last=LAST)
OPTIONS = {"start": "entry", "end": "last", "event": "event", "arm": "arm"}


def rmst(data, **options):
    return workbench.analyze(data, **OPTIONS | options).to_dict()["rmst"]


@pytest.fixture(scope="module")
def expected():
    return workbench.analyze(TRIAL, **COLUMNS).to_dict()["rmst"]


def typed(form):
    return TRIAL.assign(entry=ENTRY.dt.strftime(form), last=LAST.dt.strftime(form))


@pytest.mark.parametrize(
    "form",
    [
        *("%Y-%m-%d", "%Y/%m/%d", "%Y%m%d", "%Y-%m-%dT08:30:00Z", "%Y-%m-%d 08:30:00+02:00"),
        *("%d/%m/%Y", "%m/%d/%Y", "%d.%m.%Y", "%m/%d/%y", "%d/%m/%y", "%y-%m-%d"),
        *("%m/%d/%Y 1:05 PM", "%d%b%Y", "%d%b%Y:00:00:00", "%d-%b-%y", "%B %d, %Y", "%A %d %B %Y"),
    ],
)
def test_dates_as_they_are_typed(form, expected):
    assert rmst(typed(form)) == expected


def test_dates_as_they_are_stored(tmp_path, expected):
    days = DATED.assign(entry=ENTRY.dt.date, last=LAST.dt.date)
    for name, frame in (("days", days), ("times", DATED)):
        pyreadstat.write_dta(frame, str(tmp_path / f"{name}.dta"))
        pyreadstat.write_sav(frame, str(tmp_path / f"{name}.sav"))
        pyreadstat.write_xport(frame, str(tmp_path / f"{name}.xpt"))
        frame.to_excel(tmp_path / f"{name}.xlsx")
        frame.to_parquet(tmp_path / f"{name}.parquet")
    zoned = DATED.assign(
        entry=ENTRY.dt.tz_localize("Europe/Paris"), last=LAST.dt.tz_localize("Europe/Paris")
    )
    for data in (days, DATED, zoned, *tmp_path.iterdir()):
        assert rmst(data) == expected


def test_the_order_is_asked_for_unless_either_column_shows_it():
    frame = pd.DataFrame(
        {"entry": "01/02/2021", "last": ["03/05/2021"] * 4, "event": 1, "arm": [0, 1] * 2}
    )
    with pytest.raises(workbench.ScenarioError, match=r"01/02/2021 \(row 0\).*dmy or mdy"):
        rmst(frame)
    assert (rmst(frame, date_order="dmy")["tau"], rmst(frame, date_order="mdy")["tau"]) == (91, 62)
    assert rmst(frame.assign(last="13/02/2021"))["tau"] == 12
    assert rmst(frame.assign(last="02/13/2021"))["tau"] == 42


@pytest.mark.parametrize(
    ("cell", "words"),
    [
        ("12/31/2021", "both orders"),
        ("31/02/2021", "row 2: last is '31/02/2021', which is not a whole date"),
        ("2021-09", "not a whole date"),
        ("", "row 2: last is missing"),
        ("01/01/2020", "row 2: last is before entry"),
    ],
)
def test_a_bad_date_is_named(cell, words):
    frame = typed("%d/%m/%Y")
    frame.loc[2, "last"] = cell
    with pytest.raises(workbench.ScenarioError, match=words):
        rmst(frame)


def test_dates_that_excel_half_converted_are_refused():
    swapped = [
        pd.Timestamp(each.year, each.day, each.month) if each.day <= 12 else f"{each:%d/%m/%Y}"
        for each in ENTRY
    ]
    with pytest.raises(workbench.ScenarioError, match="may have been swapped"):
        rmst(DATED.assign(entry=swapped))


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"time": "time"}, "either --time"),
        ({"end": None}, "either --time"),
        ({"end": "time"}, "holds numbers, not dates"),
        ({"date_order": "day"}, "must be dmy"),
    ],
)
def test_options_that_do_not_fit(options, words):
    with pytest.raises(workbench.ScenarioError, match=words):
        rmst(DATED, **options)


@pytest.mark.parametrize("name", ["dates.csv", "dates-slashes.csv"])
def test_the_commands_take_dates(cli, name):
    """The z is from scipy.stats.logrank."""
    data = [
        DATA / "files" / name,
        "--start=randomised",
        "--end=last_seen",
        "--event=event",
        "--arm=arm",
    ]
    assert "1.8012" in cli("analyze", *data).out
    assert "time_unit: days" in cli("capture", *data).out


@pytest.mark.parametrize("column, code", [("last", "9999-12-31"), ("entry", "1900-01-01")])
def test_a_date_that_no_patient_can_have_is_a_code(column, code, expected):
    frame = typed("%Y-%m-%d")
    frame = pd.concat([frame, frame[:1].assign(**{column: code})], ignore_index=True)
    with pytest.raises(workbench.ScenarioError, match="a code for an unknown date"):
        rmst(frame)
    assert rmst(frame, drop_invalid=True) == expected


def test_a_date_far_from_the_others_brings_a_warning():
    frame = typed("%Y-%m-%d")
    frame.loc[3, "last"] = "2099-12-31"
    assert "2099-12-31" in workbench.analyze(frame, **OPTIONS).to_dict()["warnings"][0]


@pytest.mark.parametrize("form, order", [("%y-%b-%d", "ymd"), ("%d.%m.%Y.", "dmy")])
def test_more_forms_with_their_order_stated(form, order, expected):
    assert rmst(typed(form), date_order=order) == expected
