"""Labels that are other numbers than their codes count as the user sees them."""

import pandas as pd
import pyreadstat
import pytest
from helpers import COLUMNS, DATA

import workbench

FILES = DATA / "files"
TRIAL = pd.read_csv(FILES / "trial.csv.gz")
FLAGS = TRIAL.assign(arm=(TRIAL.arm == "Drug") * 1, time=(10 * TRIAL.time).round().astype(int))
Z = pytest.approx(1.80118, abs=1e-5)  # from scipy.stats.logrank


def analysis(data, **options):
    return workbench.analyze(data, **COLUMNS | options).to_dict()


@pytest.fixture(params=["dta", "sav"])
def saved(request, tmp_path):
    def save(frame, labels, **more):
        path = tmp_path / f"a.{request.param}"
        write = getattr(pyreadstat, f"write_{request.param}")
        write(frame, str(path), variable_value_labels=labels, **more)
        return path

    return save


def encode(frame, *names):
    """As Stata's command does: the texts in their order, numbered from 1."""
    coded, labels = frame.copy(), {}
    for name in names:
        codes, texts = pd.factorize(frame[name].astype(str), sort=True)
        coded[name], labels[name] = codes + 1, dict(enumerate(texts, 1))
    return coded, labels


def refused(data, words, **options):
    with pytest.raises(workbench.ScenarioError, match=words):
        analysis(data, **options)


@pytest.mark.parametrize(
    ("name", "options", "n", "z"),
    [
        # From R's survival package, on the values that the labels show.
        ("encoded-event.dta", {"event_value": "1"}, 48, 1.55052),
        ("encoded-event.dta", {}, 48, 1.55052),
        ("encoded-arm.sav", {"experimental": "1"}, 48, 1.55052),
        ("encoded-arm.sav", {}, 48, 1.55052),
        ("encoded-filter.dta", {"where": {"pp": "1"}}, 35, 1.22362),
        # From SciPy, on the values that the labels show.
        ("encoded-time.dta", {}, 48, 1.61584),
    ],
)
def test_encoded_files(name, options, n, z):
    found = analysis(FILES / name, **options)
    assert (found["n"], found["logrank"]["z"]) == (n, pytest.approx(z, abs=1e-5))
    assert "is read by its labels" in found["warnings"][0]


@pytest.mark.parametrize(
    "options",
    [
        {},
        {"event_value": 1, "control": 0},
        {"event": None, "censor": "cnsr", "experimental": 1.0},
        {"strata": "site"},
        {"where": {"site": 1}},
        {"time": None, "start": "entry", "end": "last"},
    ],
)
def test_every_role_is_as_it_was_before_encoding(saved, options):
    entry = pd.Timestamp("2021-01-20") + pd.to_timedelta(FLAGS.index, "D")
    frame = FLAGS.assign(
        cnsr=1 - FLAGS.event,
        site=FLAGS.index // 2 % 2,
        entry=entry.strftime("%Y%m%d"),
        last=(entry + pd.to_timedelta(FLAGS.time.to_numpy(), "D")).strftime("%d%b%Y"),
    )
    found, expected = analysis(saved(*encode(frame, *frame)), **options), analysis(frame, **options)
    assert found | {"warnings": []} == expected | {"warnings": []}


def test_codes_0_and_1_with_each_others_labels(saved):
    turned = {0: "1", 1: "0"}
    for name in ("event", "arm"):
        path = saved(FLAGS.assign(**{name: 1 - FLAGS[name]}), {name: turned})
        assert analysis(path)["logrank"]["z"] == Z


def test_a_hidden_code_is_no_value(saved):
    refused(saved(*encode(FLAGS, "event")), "read by its labels, not its codes", event_value=2)


def test_encoded_texts_that_are_no_numbers(saved):
    frame = pd.concat([FLAGS, FLAGS[:1].assign(time=">60"), FLAGS[:1].assign(event="NA")])
    path = saved(*encode(frame, "time", "event"))
    refused(path, "(?s)row 31: time is '>60'.*row 32: event is missing")
    assert analysis(path, drop_invalid=True)["logrank"]["z"] == Z


def test_a_code_without_a_label_shows_as_itself_unless_that_is_ambiguous(saved):
    assert analysis(saved(FLAGS.assign(event=2 * FLAGS.event), {"event": {2: "1"}}))["events"] == (
        FLAGS.event.sum()
    )
    path = saved(FLAGS.assign(event=FLAGS.event + 1), {"event": {2: "1"}})
    refused(path, r"1 \(row \d+\) has no label, but is the label of the code 2", event_value=1)
    frame, labels = encode(FLAGS, "time")
    del labels["time"][2]
    refused(saved(frame, labels), "may be a code or a time")


def test_encoded_times_with_units_are_refused(saved):
    frame = FLAGS.assign(time=FLAGS.time.astype(str) + " months")
    refused(saved(*encode(frame, "time")), "holds codes, not times")
    days = FLAGS.assign(time=30 * FLAGS.time)
    labels = {"time": {30 * each: f"{each} months" for each in FLAGS.time}}
    assert analysis(saved(days, labels))["logrank"]["z"] == Z


def test_a_number_that_is_one_code_and_in_another_label_is_refused(saved):
    frame = FLAGS.assign(event=FLAGS.event.map({0: "0 = alive", 1: "1 = dead"}))
    path = saved(*encode(frame, "event"))
    refused(path, "give the whole label", event_value=1)
    assert analysis(path, event_value="1 = dead")["logrank"]["z"] == Z


def test_labels_that_repeat_their_codes_change_nothing(saved):
    labels = {"event": {0: "0", 1: "1"}}
    found = analysis(saved(FLAGS, labels))
    assert (found["logrank"]["z"], found["warnings"]) == (Z, [])
    described = saved(FLAGS, labels, column_labels={"event": "Status (0 = dead, 1 = alive)"})
    refused(described, "against the usual coding")


def test_labelled_text_in_spss(tmp_path):
    frame, path = FLAGS.assign(event=(FLAGS.event + 1).astype(str)), tmp_path / "a.sav"
    pyreadstat.write_sav(frame, str(path), variable_value_labels={"event": {"1": "0", "2": "1"}})
    assert analysis(path, event_value=1)["logrank"]["z"] == Z


@pytest.mark.parametrize("kind", ["factor", "haven", "text", "spss", "stata"])
def test_the_labels_of_r(kind):
    for options in ({}, {"event_value": 1}, {"time": "time_factor"}):
        found = analysis(FILES / "workspace.RData", event=f"event_{kind}", **options)
        assert found["logrank"]["z"] == Z


def test_pandas_categories_wherever_they_are_saved(tmp_path):
    frame = FLAGS.astype(str).astype("category")
    for name in ("event", "arm"):
        frame[name] = frame[name].cat.reorder_categories(["1", "0"])
    frame.to_stata(tmp_path / "a.dta")
    frame.to_parquet(tmp_path / "a.parquet")
    for data in (frame, FLAGS.astype("category"), *tmp_path.iterdir()):
        assert analysis(data)["logrank"]["z"] == Z
