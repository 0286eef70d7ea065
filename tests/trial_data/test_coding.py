"""What a file says of its arms and events comes before any default."""

import pandas as pd
import pyreadstat
import pytest
from helpers import COLUMNS, DATA

import workbench

TRIAL = pd.read_csv(DATA / "files" / "trial.csv.gz")
IS_CONTROL = TRIAL.arm == "Placebo"
Z = pytest.approx(1.80118, abs=1e-5)  # from scipy.stats.logrank


@pytest.fixture
def labelled(tmp_path):
    def analysis(frame, labels=None, descriptions=None, **options):
        path = tmp_path / "a.dta"
        pyreadstat.write_dta(
            frame, str(path), column_labels=descriptions, variable_value_labels=labels
        )
        found = workbench.analyze(path, **COLUMNS | options).to_dict()
        return found["logrank"]["z"], " ".join(found["warnings"])

    return analysis


@pytest.mark.parametrize(
    ("control", "experimental", "is_sure"),
    [
        ("Standard therapy", "Drug", True),
        ("Usual care", "Exercise", True),
        ("Control arm", "Nivolumab + placebo", True),
        ("Placebo + chemotherapy", "Drug + chemotherapy", True),
        ("Nivolumab + placebo", "Nivolumab + ipilimumab", True),
        ("Treatment: no", "Treatment: yes", True),
        ("Warfarin", "Study drug", False),
    ],
)
def test_the_control_arm_is_known_by_its_name_whatever_its_code(
    labelled, control, experimental, is_sure
):
    named = TRIAL.assign(arm=IS_CONTROL.map({True: control, False: experimental}))
    coded = TRIAL.assign(arm=IS_CONTROL * 1)
    for z, warnings in (labelled(named), labelled(coded, {"arm": {0: experimental, 1: control}})):
        assert (z, "taken as control" not in warnings) == (Z, is_sure)


def test_a_guess_at_the_control_arm_is_told(labelled):
    found = workbench.analyze(DATA / "files" / "double-dummy.csv", **COLUMNS).to_dict()
    assert "may be an active arm" in found["warnings"][0]
    coded = TRIAL.assign(arm=1 - IS_CONTROL)
    z, warnings = labelled(coded, {"arm": {0: "Warfarin", 1: "Apixaban"}})
    assert (z, "Warfarin is taken as control, as it is coded 0" in warnings) == (Z, True)


@pytest.mark.parametrize(
    ("event", "censored"),
    [
        ("Dead", "Alive"),
        ("Relapse", "Relapse-free"),
        ("Event", "No event"),
        ("Not censored", "Censored"),
        ("Yes", "No"),
        ("Progression or death", "Alive without progression"),
        ("Did not survive", "Other"),
    ],
)
def test_labels_confirm_the_usual_coding_of_events_or_stop_it(labelled, event, censored):
    z, warnings = labelled(TRIAL, {"event": {0: censored, 1: event}})
    assert (z, "event" in warnings) == (Z, False)
    turned, labels = TRIAL.assign(event=1 - TRIAL.event), {"event": {0: event, 1: censored}}
    with pytest.raises(workbench.ScenarioError, match="--event-value"):
        labelled(turned, labels)
    assert labelled(turned, labels, event_value=event)[0] == Z


def test_labels_are_held_against_a_column_of_censoring_too(labelled):
    options, turned = {"event": None, "censor": "event"}, TRIAL.assign(event=1 - TRIAL.event)
    for labels in ({0: "No", 1: "Yes"}, {0: "Death", 1: "Adverse event"}):
        assert labelled(turned, {"event": labels}, **options)[0] == Z
    with pytest.raises(workbench.ScenarioError, match="against the usual coding"):
        labelled(TRIAL, {"event": {0: "Alive", 1: "Dead"}}, **options)


def test_labels_that_settle_nothing_are_told(labelled):
    assert (
        "0 = Tot, 1 = Lebend, and 1 is taken"
        in labelled(TRIAL, {"event": {0: "Tot", 1: "Lebend"}})[1]
    )
    assert "use --censor" in labelled(TRIAL, descriptions={"event": "Censoring flag"})[1]
    unknown = TRIAL.assign(event=TRIAL.event.replace(0, 9))
    warnings = labelled(unknown, {"event": {9: "Not known"}}, event_value=1)[1]
    assert "9 = Not known in event is taken as censored" in warnings


def test_a_legend_in_a_description_or_a_header_counts_as_labels(labelled):
    with pytest.raises(workbench.ScenarioError, match="0 = dead, 1 = alive"):
        labelled(TRIAL, descriptions={"event": "Status (0=dead, 1=alive)"})
    frame = TRIAL.assign(**{"group 0=drug 1=control": IS_CONTROL * 1})
    found = workbench.analyze(frame, **COLUMNS | {"arm": frame.columns[-1]}).to_dict()
    assert found["logrank"]["z"] == Z


def test_a_label_that_two_codes_share_names_both(labelled):
    causes = TRIAL.assign(event=TRIAL.event * (1 + TRIAL.index % 2))
    assert labelled(causes, {"event": {1: "Dead", 2: "Dead"}}, event_value="dead")[0] == Z


def test_a_labelled_time_is_a_code_only_if_it_looks_like_one(labelled):
    whole = TRIAL.assign(time=(10 * TRIAL.time).round())
    z, warnings = labelled(whole, {"time": {3: "First visit", 12: "12 months"}})
    assert (z, "First visit" in warnings, "months" in warnings) == (Z, True, False)
    extra = pd.concat([whole, whole[:1].assign(time=888.0)])
    with pytest.raises(workbench.ScenarioError, match="code for 'Emigrated'"):
        labelled(extra, {"time": {888: "Emigrated"}})
    assert labelled(extra, {"time": {888: "Emigrated"}}, drop_invalid=True)[0] == Z


@pytest.mark.parametrize(
    "legend",
    ["(dead=0, alive=1)", "(0-dead, 1-alive)", '(0="dead", 1="alive")', "[0 dead; 1 alive]"],
)
def test_a_legend_is_read_in_its_common_forms(labelled, legend):
    with pytest.raises(workbench.ScenarioError, match="0 = dead, 1 = alive"):
        labelled(TRIAL, descriptions={"event": f"Status {legend}"})


@pytest.mark.parametrize(
    "name", ["Arm (drug=0, placebo=1)", "Arm (0=5-FU, 1=observation)", "placebo", "is_control"]
)
def test_a_column_that_says_1_is_control_is_believed(name):
    frame = TRIAL.assign(**{name: IS_CONTROL * 1})
    assert workbench.analyze(frame, **COLUMNS | {"arm": name}).to_dict()["logrank"]["z"] == Z


@pytest.mark.parametrize(
    "name, is_doubtful",
    [
        *((each, True) for each in ("alive", "Survived", "event_free", "OS_censor", "cnsr_os")),
        *((each, False) for each in ("Progression-free survival", "Status (0=alive, 1=dead)")),
    ],
)
def test_a_name_that_says_1_is_no_event_brings_a_warning(name, is_doubtful):
    found = workbench.analyze(TRIAL.rename(columns={"event": name}), **COLUMNS | {"event": name})
    assert ("use --censor" in " ".join(found.to_dict()["warnings"])) == is_doubtful


@pytest.mark.parametrize(
    "label",
    [
        "Non-fatal MI",
        "Death without relapse",
        "Non-cancer or cancer death",
        "Progression-free survival event",
    ],
)
def test_a_negation_that_only_qualifies_an_event_is_no_contradiction(labelled, label):
    assert labelled(TRIAL, {"event": {0: "No event", 1: label}}) == (Z, "")


def test_an_unknown_time_is_a_code_though_its_label_repeats_it(labelled):
    whole = TRIAL.assign(time=(10 * TRIAL.time).round())
    extra = pd.concat([whole, whole[:1].assign(time=9999.0)])
    assert labelled(extra, {"time": {9999: "9999 Unknown"}}, drop_invalid=True)[0] == Z


@pytest.mark.parametrize("event", ["described", "bare_labels", "foreign_labels"])
def test_r_columns_keep_what_they_say_of_themselves(event):
    with pytest.raises(workbench.ScenarioError, match="0 = Dead, 1 = Alive"):
        workbench.analyze(DATA / "files" / "classes.rds", time="days", arm="arm", event=event)
