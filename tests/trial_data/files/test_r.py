"""R's workspaces, 64-bit integers and factors. data/workspaces.R writes most of the files."""

import pytest
from helpers import COLUMNS, DATA, saver

import workbench

FILES = DATA / "files"
Z = pytest.approx(1.80118, abs=1e-5)  # from scipy.stats.logrank


def analysis(data, **options):
    return workbench.analyze(FILES / data, **COLUMNS | options).to_dict()


def refused(data, words, **options):
    with pytest.raises(workbench.ScenarioError, match=words):
        analysis(data, **options)


@pytest.mark.parametrize(
    "name", ["integer64-time.rds", "integer64-event.rds", "na-level.rds", "one-frame.rda"]
)
def test_the_same_trial_in_each_form(name):
    """The figures are from R's survival package, on the same values."""
    found = analysis(name)
    assert (found["n"], found["events"], found["median"]["control"]["median"]) == (48, 36, 24)
    assert found["logrank"]["z"] == pytest.approx(1.55052, abs=1e-5)


@pytest.mark.parametrize("name", ["workspace.RData", "workspace-text.rda"])
def test_64_bit_integers_keep_their_values_and_their_na(name):
    found = analysis(name, time="time64", arm="arm64", id="id")
    assert found["logrank"]["z"] == Z
    assert found["rmst"]["control"] == pytest.approx(10 * analysis(name)["rmst"]["control"])
    refused(name, "(?s)2 of 30 rows.*row 2: lost64 is missing", time="lost64")


def test_a_negative_64_bit_integer():
    refused("workspace.RData", "row 3: lost64 is '-1', which is negative", time="lost64")


def test_a_level_that_is_na_is_missing():
    assert analysis("workspace.RData", arm="arm_or_na")["logrank"]["z"] == Z
    refused("workspace.RData", "row 2: lost_arm is missing", arm="lost_arm")


def test_a_workspace_without_exactly_one_data_frame_names_what_it_holds():
    refused("no-frame.rda", "no data frame, only times, helper")
    refused("two-frames.rda", "several data frames: plain, early; choose with --sheet")
    refused("two-frames.rda", "'helper' is not a data frame", sheet="helper")
    assert analysis("two-frames.rda", sheet="plain")["logrank"]["z"] == Z
    assert analysis("two-frames.rda", sheet="early")["n"] == 20


def test_an_r_file_is_known_by_its_content(tmp_path):
    for name, other in (("workspace.RData", "a.rds"), ("trial.rds", "a.rda")):
        assert analysis(saver(tmp_path / other)((FILES / name).read_bytes()))["logrank"]["z"] == Z
