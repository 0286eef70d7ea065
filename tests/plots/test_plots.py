"""Plots on a caller's axes."""

import numpy as np
import pytest
from helpers import ONE_SIDED, OVARIAN
from lifelines import KaplanMeierFitter
from lifelines.datasets import load_gbsg2
from matplotlib.figure import Figure

import workbench
from workbench import plots
from workbench.report.figures import figure_of
from workbench.result.plots.simulation import checks_picture

MEAN = {"method": "one-mean", "mean": 0.7, "known_sd": True}


@pytest.fixture
def ax():
    return Figure().subplots()


def lines(ax):
    return {line.get_label(): line for line in ax.lines}


@pytest.mark.parametrize(
    ("x", "places"), [("size", [9, 17]), ("information", [0.5, 1]), ("look", [1, 2])]
)
def test_boundaries_against_each_axis(ax, x, places):
    """The figures are those of Stata's gsdesign usermethod."""
    assert (
        plots.boundaries(workbench.run({"design": {"looks": 2}, "endpoint": MEAN}), ax, x=x) is ax
    )
    assert lines(ax)["Efficacy bound"].get_xydata() == pytest.approx(
        np.transpose([places, [2.7965, 1.9774]]), abs=1e-4
    )


def test_boundary_elements_can_be_restyled_or_left_out(ax):
    design = ONE_SIDED | {"efficacy": "spend-pocock", "futility": "spend-pocock"}
    result = workbench.run({"design": design, "observed": {"information": [0.4], "z": [1.5]}})
    plots.boundaries(
        result,
        ax,
        efficacy={"c": "red", "lw": 3},
        fixed=False,
        continuation=False,
        rejection={"color": "red"},
    )
    assert lines(ax)["Efficacy bound"].get_color() == "red"
    assert "Fixed design" not in lines(ax)
    assert [each.get_label() for each in ax.collections] == ["Reject", "Accept"]
    assert lines(ax)["The trial"].get_xydata().tolist() == [[0.4, 1.5]]


def test_designs_are_overlaid_in_lines_that_differ_without_colour(ax):
    result = workbench.run(
        {"endpoint": MEAN, "sweep": {"design.efficacy": ["pocock", "obrien-fleming"]}}
    )
    plots.expected_size(result, ax, effects=[0, 0.7])
    assert lines(ax)["obrien-fleming"].get_ydata() == pytest.approx([16.96, 15.06], abs=0.006)
    assert lines(ax)["obrien-fleming"].get_linestyle() != lines(ax)["pocock"].get_linestyle()


def test_a_label_with_dollars_is_not_mathematics(ax):
    plots.power(
        {r"$\nonsense{$": workbench.boundaries(), "_second": workbench.boundaries(looks=2)}, ax
    )
    ax.figure.draw_without_rendering()
    assert len(ax.get_legend().get_texts()) == 2


def test_a_sweep_has_its_longest_numeric_key_across_and_a_line_for_each_of_the_rest(ax):
    plots.sweep(
        workbench.run(
            {"endpoint": MEAN, "sweep": {"design.n": "10(10)50", "design.alpha": [0.01, 0.05]}}
        ),
        ax,
    )
    assert (ax.get_xlabel(), ax.get_ylabel(), list(lines(ax))) == (
        "n",
        "Power",
        ["alpha 0.01", "alpha 0.05"],
    )


def test_a_plot_that_a_result_cannot_have_says_so(ax):
    for plot in (plots.search, plots.checks, plots.sweep, plots.survival):
        with pytest.raises(workbench.ScenarioError, match="needs a"):
            plot(workbench.run({}), ax)


def test_survival_curves_are_those_of_the_scenario(ax):
    plots.survival(workbench.run({"endpoint": OVARIAN}), ax)
    assert np.interp(2, *lines(ax)["Experimental"].get_data()) == pytest.approx(0.516**0.75)


def test_kaplan_meier_is_that_of_lifelines_with_numbers_at_risk(ax):
    data = load_gbsg2()
    plots.kaplan_meier(workbench.analyze(data, time="time", event="cens", arm="horTh"), ax)
    treated = data[data.horTh == "yes"]
    time, survival = lines(ax)["yes (experimental)"].get_data()
    assert survival == pytest.approx(
        KaplanMeierFitter().fit(treated.time, treated.cens).predict(time).to_numpy()
    )
    assert {"246", str((treated.time >= 1000).sum())} <= {text.get_text() for text in ax.texts}


def test_a_running_trial_is_drawn_against_the_bounds_that_it_meets(ax):
    design = ONE_SIDED | {"looks": 3, "efficacy": "spend-obrien-fleming"}
    plots.boundaries(
        workbench.run({"design": design, "observed": {"information": 0.4, "z": 1}}), ax
    )
    taken = [0.4, 2 / 3, 1]
    replanned = workbench.boundaries(**design | {"looks": taken}).efficacy
    assert lines(ax)["Efficacy bound"].get_xydata() == pytest.approx(
        np.transpose([taken, replanned])
    )


def test_a_long_list_of_checks_makes_no_tall_picture():
    scenario = {
        "design": {"looks": 10, "efficacy": "spend-pocock", "futility": "spend-pocock", "sides": 1},
        "endpoint": {"method": "two-means", "difference": 0.3},
        "simulation": {"replicates": 1000, "seed": 1},
    }
    checked = workbench.run(scenario)._row(0).verification.checks
    picture = checks_picture(checked)
    labels = [each.get_text() for each in figure_of(picture).axes[0].get_yticklabels()]
    assert (len(checked), len(labels), picture.height) == (40, 16, pytest.approx(4.4))
    assert labels[:2] == [each.label for each in checked[:2]]
    assert "Of 40 checks" in picture.caption
