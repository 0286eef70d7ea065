"""CDISC's Dataset-JSON, in each of its forms. All the data are made up."""

import gzip
import json
from datetime import date, timedelta

import pytest
from helpers import DATA, saver, without

import workbench

ADTTE = json.loads((DATA / "files" / "adtte.json").read_text())
# The count of patients and of events, log-rank z and the control median, by R's survival package.
EXPECTED = (48, 36, pytest.approx(1.55052, abs=1e-5), 24)
DATES = {"time": None, "start": "STARTDT", "end": "ADT"}


@pytest.fixture
def figures(tmp_path):
    def read(content, name="a.json", **options):
        path = saver(tmp_path / name)(json.dumps(content) if type(content) is dict else content)
        columns = {"time": "AVAL", "censor": "CNSR", "arm": "TRTP"}
        found = workbench.analyze(path, **columns | options).to_dict()
        median = found["median"]["control"]["median"]
        return found["n"], found["events"], found["logrank"]["z"], median

    return read


def with_column(data_set, name, of_days, **about):
    rows = [[*row, of_days(row[3])] for row in data_set["rows"]]
    return data_set | {"columns": [*data_set["columns"], {"name": name, **about}], "rows": rows}


def ndjson(data_set):
    lines = [without(data_set, "rows"), *data_set["rows"]]
    return "".join(json.dumps(each) + "\n" for each in lines)


def version_1_0(*data_sets):
    groups = {
        f"IG.{each['name']}": {
            "name": each["name"],
            "records": each["records"],
            "items": [
                {"name": "ITEMGROUPDATASEQ", "type": "integer"},
                *(without(one, "dataType") | {"type": one["dataType"]} for one in each["columns"]),
            ],
            "itemData": [[number, *row] for number, row in enumerate(each["rows"], 1)],
        }
        for each in data_sets
    }
    return {"datasetJSONVersion": "1.0.0", "clinicalData": {"itemGroupData": groups}}


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("a.json", ADTTE),
        ("a.json", version_1_0(ADTTE)),
        ("a.json", json.dumps(ADTTE).encode("utf-16")),
        ("a.txt", json.dumps(ADTTE, indent=2)),
        ("a.ndjson", ndjson(ADTTE).replace("\n", "\r\n").encode("utf-8-sig")),
        ("a.ndjson.gz", gzip.compress(ndjson(ADTTE).encode())),
    ],
    ids=lambda _: "",
)
def test_each_form(figures, name, content):
    assert figures(content, name) == EXPECTED


def test_decimals_as_text_have_a_point_for_their_mark(figures):
    decimals = with_column(ADTTE, "T", lambda days: f"{days}.000", dataType="decimal")
    assert figures(decimals, time="T") == EXPECTED
    for missing in (None, ""):
        decimals["rows"][1][-1] = missing
        with pytest.raises(workbench.ScenarioError, match="row 2: T is missing"):
            figures(decimals, time="T")


def test_dates_as_text_and_as_sas_numbers(figures):
    entry = date(2021, 3, 4)
    typed = with_column(ADTTE, "STARTDT", lambda _: f"{entry}T00:00", dataType="datetime")
    about = {"dataType": "date", "targetDataType": "integer", "displayFormat": "DATE9."}
    typed = with_column(typed, "ADT", lambda days: str(entry + timedelta(days)), **about)
    about = {"dataType": "integer", "displayFormat": "DATE9."}
    counted = with_column(ADTTE, "STARTDT", lambda _: 22_000, **about)
    counted = version_1_0(with_column(counted, "ADT", lambda days: 22_000 + days, **about))
    for content in (typed, counted):
        assert figures(content, **DATES) == EXPECTED
        with pytest.raises(workbench.ScenarioError, match="holds dates"):
            figures(content, time="ADT")
    typed["rows"][0][-1] = "2021-03"
    with pytest.raises(workbench.ScenarioError, match="row 1: ADT is '2021-03'"):
        figures(typed, **DATES)


def test_a_label_is_held_against_the_coding(figures):
    label = "Status (0 = dead, 1 = alive)"
    content = with_column(ADTTE, "S", lambda days: days % 2, dataType="integer", label=label)
    with pytest.raises(workbench.ScenarioError, match="against the usual coding"):
        figures(content, censor=None, event="S")


def test_several_data_sets(figures):
    both = version_1_0(ADTTE, ADTTE | {"name": "OTHER"})
    assert figures(both, sheet="adtte") == EXPECTED
    with pytest.raises(workbench.ScenarioError, match="ADTTE, OTHER; choose one"):
        figures(both)


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("", "is empty"),
        ("[1, 2]", "not Dataset-JSON"),
        ({"columns": ["AVAL"]}, "an object with a name"),
        (json.dumps(ADTTE)[:-40], "damaged or incomplete"),
        (json.dumps(ADTTE) * 2, "several JSON documents"),
        (ndjson(ADTTE | {"rows": ADTTE["rows"][:-1]}), "47 rows, but states 48"),
        (ADTTE | {"rows": [["S-001", 10]]}, "row 1 is not a list of 5 values"),
        (ADTTE | {"rows": [["S", "OS", [], 1, 0]], "records": 1}, "several values in TRTP"),
        (ADTTE | {"rows": [], "records": 0}, "no rows"),
    ],
    ids=lambda _: "",
)
def test_files_that_are_not_whole(figures, content, words):
    with pytest.raises(workbench.ScenarioError, match=words):
        figures(content)
