"""Every kind of data file gives the same trial, or says what is wrong with it.

All the data are made up. Most files in data/files hold one trial of 30 patients, whose log-rank z
is from scipy.stats.logrank.
"""

import bz2
import gzip
import io
import lzma
import sys
import tracemalloc
import zipfile

import numpy as np
import openpyxl
import pandas as pd
import pyreadstat
import pytest
from helpers import COLUMNS, DATA, saver

import workbench
from workbench.core import limits
from workbench.trial_data.precision import untruncated, without_single_precision

FILES = DATA / "files"
CDISC = {"time": "AVAL", "censor": "CNSR", "arm": "TRTP"}
TRIAL = pd.read_csv(FILES / "trial.csv.gz")
TEXT = TRIAL.to_csv(index=False).encode()
Z = pytest.approx(1.80118, abs=1e-5)


def analysis(data, **options):
    usual = CDISC if str(data).endswith(".xpt") else COLUMNS
    return workbench.analyze(data, **usual | options).to_dict()


def z_of(data, **options):
    return analysis(data, **options)["logrank"]["z"]


def refused(data, words, **options):
    with pytest.raises(workbench.ScenarioError, match=words):
        analysis(data, **options)


def transport(path, frame=TRIAL, version=5, **options):
    columns = {"AVAL": frame.time, "CNSR": 1.0 - frame.event, "TRTP": frame.arm, "NOTE": "x"}
    table = pd.DataFrame(columns)
    table.loc[0, "NOTE"] = "Moved away"
    pyreadstat.write_xport(table, str(path), file_format_version=version, **options)
    return path


@pytest.mark.parametrize(
    "name",
    [
        "accents.xlsx",
        "blank-tail-30.xpt",
        "half-character.xpt",
        "label-twice.dta",
        "trial.csv.gz",
        "trial.parquet",
        "trial.rds",
        "trial.sav",
        "version-8.xpt",
        "zero-is-drug.dta",
    ],
)
def test_the_same_trial_in_each_format(name):
    assert (analysis(FILES / name)["n"], z_of(FILES / name)) == (30, Z)


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("broken-off.xpt", "incomplete"),
        ("calendar.xpt", "holds dates"),
        ("coded-time.dta", "9999, which is a code for 'Unknown'"),
        ("special-missing.csv", "row 5: event is missing"),
        ("zero-is-event.dta", "0 = Dead, 1 = Alive, against the usual coding"),
    ],
)
def test_files_that_would_give_a_wrong_figure(name, words):
    refused(FILES / name, words)


def test_a_transport_file_of_any_length_keeps_its_last_patient(tmp_path):
    longer = pd.concat([TRIAL] * 3, ignore_index=True)
    for n in range(10, 81):
        assert analysis(transport(tmp_path / "a.xpt", longer[:n]))["n"] == n


@pytest.mark.parametrize("version", [5, 8])
def test_a_transport_file_that_is_cut_anywhere_is_refused(tmp_path, version):
    """Version 8 states its count of rows, so even a cut between rows and records shows."""
    longer = pd.concat([TRIAL] * 3, ignore_index=True)
    whole = transport(tmp_path / "a.xpt", longer, version).read_bytes()
    first_row = whole.index(b"HEADER RECORD*******OBS") + 80
    between_both = (first_row, first_row + 80 * 33) if version == 5 else ()
    for end in {*range(80, len(whole) - 80, 80), *range(first_row, len(whole), 33)}:
        if end not in between_both:
            refused(saver(tmp_path / "cut.xpt")(whole[:end]), "incomplete")


def test_a_transport_file_with_several_data_sets(tmp_path):
    first = transport(tmp_path / "a.xpt", table_name="OS").read_bytes()
    second = transport(tmp_path / "b.xpt", TRIAL[:20], table_name="PFS").read_bytes()
    pyreadstat.write_xport(
        pd.DataFrame({"AGE": [61.0]}), str(tmp_path / "c.xpt"), file_format_version=5
    )
    other, saved = (tmp_path / "c.xpt").read_bytes(), saver(tmp_path / "both.xpt")
    assert z_of(saved(other + first[240:])) == Z
    for both in (first + second[240:], first + second):
        refused(saved(both), "data sets OS, PFS; choose one with --sheet")
        assert (z_of(saved(both), sheet="os"), analysis(saved(both), sheet="pfs")["n"]) == (Z, 20)


def test_a_broken_character_in_an_unused_column_or_label_of_a_stata_file(tmp_path):
    frame = TRIAL.assign(note="öö", arm=TRIAL.arm.replace("Drug", "Médicament"))
    frame.to_stata(tmp_path / "a.dta", version=118, variable_labels={"note": "öö"})
    broken = (tmp_path / "a.dta").read_bytes().replace("öö".encode(), b"x\xc3\xb6\xc3")
    found = analysis(saver(tmp_path / "a.dta")(broken))
    assert (found["logrank"]["z"], found["experimental"]["value"]) == (Z, "Médicament")


@pytest.mark.parametrize("form", ["DATE9.", "MONYY7.", "E8601DT19.", "WORDDATE18.", "YYQ6."])
def test_any_sas_date_format_is_no_time(tmp_path, form):
    refused(transport(tmp_path / "a.xpt", variable_format={"AVAL": form}), "holds dates")
    assert z_of(transport(tmp_path / "a.xpt", variable_format={"AVAL": "BEST12."})) == Z


def test_spss_missing_values_are_missing(tmp_path):
    frame = TRIAL.assign(time=TRIAL.time.mask(TRIAL.index == 2, 99.0))
    pyreadstat.write_sav(
        frame, str(tmp_path / "a.zsav"), compress=True, missing_ranges={"time": [99]}
    )
    refused(tmp_path / "a.zsav", "row 3: time is missing")


def test_single_precision_meets_a_typed_milestone_and_horizon(tmp_path):
    """The figures are from SciPy, on the values as typed."""
    single = TRIAL.astype({"time": "float32"})
    single.to_parquet(tmp_path / "a.parquet")
    for digits in (8, 9):
        single.to_csv(tmp_path / f"{digits}.csv", float_format=f"%.{digits}g")
    for data in (FILES / "single.dta", single, single.astype({"time": float}), *tmp_path.iterdir()):
        assert analysis(data, milestone=0.3)["milestone"]["difference"] == pytest.approx(0.2)
    assert z_of(FILES / "single-end.dta", tau=2.3) == pytest.approx(1.44570, abs=1e-5)


def test_short_sas_numbers_are_restored_and_honest_digits_are_kept():
    typed = np.array([0.3, 2.3, 17.25, 1234.5, 0, 100])
    cut_to_four_bytes = (typed.view(np.uint64) >> 32 << 32).view(float)
    assert untruncated(cut_to_four_bytes, 4).tolist() == typed.tolist()
    for honest in (np.random.default_rng(1).uniform(10, 16, 99), np.array([100.015625, 2.0**30])):
        assert without_single_precision(honest).tolist() == honest.tolist()


def test_the_kinds_of_column_of_r():
    path = FILES / "classes.rds"
    expected = analysis(path, time="days", event="died")["rmst"]
    assert expected["control"] == pytest.approx((20 + 65 + 90) / 3)  # The three who stay, die.
    for options in (
        {"time": "gap", "event": "died"},
        {"time": "days", "event": "status", "event_value": "Dead"},
        {"time": None, "start": "entry", "end": "last", "event": "died"},
        {"time": None, "start": "entry_time", "end": "last_time", "event": "died"},
    ):
        assert analysis(path, **options)["rmst"] == expected
    refused(path, "against the usual coding", time="days", event="status")
    refused(path, "holds dates", time="last", event="died")
    refused(path, "row 1: lost is missing", time="lost", event="died")
    refused(path, "several values per row", time="both", event="died")


def zipped(files):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return packed.getvalue()


@pytest.mark.parametrize(
    "packed",
    [
        gzip.compress(TEXT),
        bz2.compress(TEXT),
        lzma.compress(TEXT),
        zipped({"cut/": "", "cut/trial.csv": TEXT, "__MACOSX/cut/._trial.csv": "x"}),
        zipped({"trial.rds": (FILES / "trial.rds").read_bytes()}),
        zipped({"trial.xlsx": (FILES / "accents.xlsx").read_bytes()}),
    ],
    ids=lambda _: "",
)
def test_archives_whole_and_cut_off(tmp_path, packed):
    saved = saver(tmp_path / "trial")
    assert z_of(saved(packed)) == Z
    refused(saved(packed[:-30]), "incomplete")


def test_an_archive_of_several_files_names_them(tmp_path):
    refused(saver(tmp_path / "a.zip")(zipped({"a.csv": TEXT, "b.csv": TEXT})), "a.csv, b.csv")


def test_the_limit_is_met_before_the_data_are_unpacked(tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "DATA_BYTES", 50_000_000)
    endless = gzip.compress(bytes(10_000_000)) * 1000
    for packed in (endless, zipped({"a.csv": bytes(50_000_001)})):
        path = saver(tmp_path / "a")(packed)
        tracemalloc.start()
        refused(path, "limit of 50,000,000 bytes")
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        assert peak < 35_000_000


@pytest.mark.parametrize("name", ["trial.csv.gz", "trial.parquet", "trial.rds", "trial.sav"])
def test_the_limit_on_rows(monkeypatch, name):
    monkeypatch.setattr(limits, "DATA_ROWS", 29)
    refused(FILES / name, "limit of 29 rows")


def test_parquet_without_pyarrow_says_what_to_install(monkeypatch):
    monkeypatch.setitem(sys.modules, "pyarrow.parquet", None)
    refused(FILES / "trial.parquet", "pip install pyarrow")


def test_excel_formulas_need_stored_values_only_where_they_are_used(tmp_path):
    TRIAL.to_excel(tmp_path / "a.xlsx", index=False)
    book = openpyxl.load_workbook(tmp_path / "a.xlsx")
    book.active["E3"] = "=A3*2"
    book.active["C4"] = book.active["C4"].value + "_x000D_"
    book.save(tmp_path / "a.xlsx")
    assert z_of(tmp_path / "a.xlsx") == Z
    book.active["A3"] = "=0.5*2"
    book.save(tmp_path / "a.xlsx")
    refused(tmp_path / "a.xlsx", "cell A3 is a formula with no stored value", drop_invalid=True)
    with zipfile.ZipFile(tmp_path / "a.xlsx") as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}

    def storing(value):
        stored = {
            name: content.replace(b"<v />", value)
            .replace(b"<v></v>", value)
            .replace(b"<v/>", value)
            for name, content in parts.items()
        }
        return saver(tmp_path / "b.xlsx")(zipped(stored))

    assert z_of(storing(b"<v>1</v>")) == Z
    refused(storing(b"<v>0</v>"), "no stored value")
