"""Data files as people have them give the clean file's result, or a message."""

import io

import pandas as pd
import pytest
from helpers import COLUMNS, DATA, saver

import workbench

# The same invented trial as in data/adtte.xpt.
CLEAN = """\
id,time,event,arm
1,2,1,Placebo
2,6.5,1,Placebo
3,1,0,Placebo
4,9,1,Placebo
5,0,1,Placebo
6,3,1,Médicament
7,5,0,Médicament
8,4,1,Médicament
9,11,1,Médicament
10,12.25,0,Médicament
"""
FRAME = pd.read_csv(io.StringIO(CLEAN))


def figures(data, **options):
    found = workbench.analyze(data, **COLUMNS | options).to_dict()
    return [found[key] for key in ("n", "events", "logrank", "cox", "rmst", "combined")]


@pytest.fixture
def saved(tmp_path):
    return saver(tmp_path / "trial.csv")


def csv(frame=FRAME, **options):
    return frame.to_csv(index=False, **options)


@pytest.mark.parametrize(
    "content",
    [
        *(CLEAN.encode(each) for each in ("utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1252")),
        *(CLEAN.replace(",", each) for each in (";", "\t", "|", " ", "   ", " , ")),
        CLEAN.replace("\n", "\r\n"),
        CLEAN.replace("\n", ",,\n,,,,,\n\n"),
        "Trial 12, final data cut\n\n" + CLEAN,
        "sep=;\n" + csv(sep=";", decimal=","),
        csv(decimal=","),
        csv(quoting=1),
        FRAME.to_csv(sep=" ", index_label=False),
        CLEAN.replace("time,event,arm", "TIME, Event ,Arm"),
        CLEAN.replace("1,Placebo", "1.0,placebo "),
        csv(FRAME.assign(event=FRAME.event == 1)),
        csv(FRAME.assign(event=FRAME.event.map({1: "Yes", 0: "no"}))),
        csv(FRAME.assign(note='two\nlines, "quoted"')),
    ],
    ids=lambda _: "",
)
def test_an_ordinary_text_file(saved, content):
    assert figures(saved(content)) == figures(FRAME)


def test_excel_with_a_title_and_other_sheets(tmp_path):
    with pd.ExcelWriter(tmp_path / "trial.xlsx") as book:
        pd.DataFrame({"Read me": ["first"]}).to_excel(book, sheet_name="Notes")
        FRAME.to_excel(book, sheet_name="ITT", startrow=3, startcol=1, index=False)
        book.sheets["ITT"]["A1"] = "Final data"
    assert figures(tmp_path / "trial.xlsx") == figures(FRAME)
    with pd.ExcelWriter(tmp_path / "trial.xlsx", mode="a") as book:
        FRAME[1:].to_excel(book, sheet_name="PP")
    with pytest.raises(workbench.ScenarioError, match="ITT, PP; choose one with --sheet"):
        figures(tmp_path / "trial.xlsx")
    assert figures(tmp_path / "trial.xlsx", sheet="pp") == figures(FRAME[1:])


def test_stata_with_value_labels(tmp_path):
    coded = FRAME.assign(arm=(FRAME.arm == "Placebo") + 1)
    labels = {"arm": {1: "Drug", 2: "Placebo"}, "event": {0: "Alive", 1: "Died"}}
    coded.to_stata(tmp_path / "trial.dta", value_labels=labels)
    for options in ({}, {"control": "2"}, {"control": "placebo", "event_value": "Died"}):
        assert figures(tmp_path / "trial.dta", **options) == figures(FRAME)


def test_sas_in_the_cdisc_convention():
    assert figures(
        DATA / "adtte.xpt", time="aval", event=None, censor="cnsr", arm="trtp"
    ) == figures(FRAME)
    with pytest.raises(workbench.ScenarioError, match="use --censor"):
        figures(DATA / "adtte.xpt", time="aval", event="cnsr", arm="trtp")


@pytest.mark.parametrize(
    ("content", "words", "cure"),
    [
        (
            csv(FRAME.assign(event=FRAME.event + 1)),
            "coded 1, 2; say which is an event with --event-value",
            {"event_value": 2},
        ),
        (
            CLEAN + "11,3,1,Other\n",
            "3 arms .* --control and --experimental",
            {"control": "Placebo", "experimental": "Médicament"},
        ),
        (
            csv(pd.concat([FRAME.assign(end="OS"), FRAME.assign(end="PFS")])),
            "several rows per patient .id 1 is in rows 2 and 12.; keep one with --where",
            {"where": {"end": "OS"}},
        ),
        (csv(FRAME.assign(id=1)), "--id none", {"id": []}),
        (CLEAN + "\n11,,1,Placebo\n", "row 13: time is missing", {"drop_invalid": True}),
        (
            CLEAN + "11,-3,1,Placebo\n",
            "row 12: time is '-3', which is negative",
            {"drop_invalid": True},
        ),
        (
            CLEAN + "11,>12,1,Placebo\n",
            "row 12: time is '>12', which is not a number",
            {"drop_invalid": True},
        ),
        (CLEAN + "11,3,NA,Placebo\n", "row 12: event is missing", {"drop_invalid": True}),
    ],
    ids=lambda _: "",
)
def test_an_ambiguous_file_names_the_cause_and_the_option_that_settles_it(
    saved, content, words, cure
):
    with pytest.raises(workbench.ScenarioError, match=words):
        figures(saved(content))
    assert figures(saved(content), **cure) == figures(FRAME)


def test_a_mark_that_may_group_thousands_is_not_guessed(saved):
    days = FRAME.assign(time=(FRAME.time * 200).astype(int))
    path = saved(csv(days.assign(time=days.time.map("{:,}".format)), sep=";"))
    with pytest.raises(workbench.ScenarioError, match=r"1,300 may be 1300 or 1\.300"):
        figures(path)
    assert figures(path, decimal=".") == figures(days)


def test_dropped_rows_are_counted(saved):
    assert (
        workbench.analyze(saved(CLEAN + "11,,1,Placebo\n"), **COLUMNS, drop_invalid=True).to_dict()[
            "dropped"
        ]
        == 1
    )


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("", "is empty"),
        ("time,event,arm\n", "no rows"),
        (CLEAN.replace("time", "tiem"), "no column 'time'; did you mean tiem"),
        (CLEAN.replace("id", "time"), "2 columns named"),
        (CLEAN.replace("6.5", "6,5"), "row 3 has 5 values"),
        (CLEAN.replace("1,0,Placebo", '1,0,"Placebo'), "row 4 has a quotation mark"),
        (CLEAN.replace(",1,P", ",0,P").replace(",1,M", ",0,M"), "no events"),
        (b"PK\x03\x04 damaged", "cannot be read"),
    ],
    ids=lambda _: "",
)
def test_a_broken_file(saved, content, words):
    with pytest.raises(workbench.ScenarioError, match=words):
        figures(saved(content))


def test_dates_are_not_times(tmp_path):
    dated = FRAME.assign(time=pd.Timestamp("2022-01-01") + pd.to_timedelta(FRAME.id, "D"))
    dated.to_stata(tmp_path / "trial.dta", convert_dates={"time": "td"})
    dated.to_excel(tmp_path / "trial.xlsx")
    for data in (dated, tmp_path / "trial.dta", tmp_path / "trial.xlsx"):
        with pytest.raises(workbench.ScenarioError, match="holds dates"):
            figures(data)


def test_the_arm_with_placebo_in_its_name_is_control():
    assert figures(FRAME.assign(arm=FRAME.arm + " + chemotherapy")) == figures(FRAME)
