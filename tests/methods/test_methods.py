"""The formula methods, and the contract that users' methods share with them."""

import math
import sys

import pytest
from helpers import ONE_SIDED, RESPONSE_RATE, ROOT, analytic, near, refusal, row, rows
from scipy.stats import binom, norm, t

import workbench
from workbench.contracts.registry import load_plugin

# Each method's other keys, and its effect.
METHODS = {
    "one-mean": ({"null_mean": 10, "sd": 4}, {"mean": 9.4}),
    "two-means": ({"sd": 2, "experimental_sd": 3}, {"mean": 0.6}),
    "one-proportion": ({"null_proportion": 0.4}, {"proportion": 0.43}),
    "two-proportions": ({"control_proportion": 0.4}, {"proportion": 0.35}),
    "logrank": (
        {"control_survival": 0.3, "withdrawal": 0.1, "formula": "schoenfeld"},
        {"hazard_ratio": 0.75},
    ),
    "z-test": ({}, {"standardized_difference": 0.2}),
    "pooled-proportions": ({"p1": 0.2}, {"p2": 0.3}),
    "margin-logrank": ({"margin": 1.2, "survival": 0.5}, {"hazard_ratio": 0.9}),
}


@pytest.fixture
def _manual_methods():
    load_plugin(ROOT / "scenarios" / "manual_methods.py")


@pytest.mark.usefixtures("_manual_methods")
@pytest.mark.parametrize("looks", [1, 3])
@pytest.mark.parametrize("sides", [1, 2])
@pytest.mark.parametrize("method", METHODS)
def test_size_power_and_effect_invert_each_other(method, sides, looks):
    others, effect = METHODS[method]
    design, endpoint = (
        {"sides": sides, "looks": looks, "rounding": "none"},
        {"method": method, **others},
    )
    sized = analytic(design | {"power": 0.85}, endpoint | effect)
    design |= {"n": sized["n"], "direction": sized["direction"]}
    assert analytic(design, endpoint | effect)["power"] == pytest.approx(0.85, abs=1e-6)
    assert analytic(design | {"power": 0.85}, endpoint)["effect"] == pytest.approx(
        *effect.values(), rel=1e-6
    )


@pytest.mark.usefixtures("_manual_methods")
@pytest.mark.parametrize("sides", [1, 2])
@pytest.mark.parametrize("method", list(METHODS)[:6])
def test_simulation_agrees_with_the_formula_in_a_large_trial(method, sides):
    design = {"sides": sides, "looks": 3, "efficacy": "spend-pocock", "futility": "kim-demets(3)"}
    endpoint = {"method": method, **METHODS[method][0], **METHODS[method][1]}
    found = row(design=design, endpoint=endpoint, simulation={"seed": 1, "replicates": 20_000})
    assert near(found["simulated"]["h0"]["reject"], 0.05)
    assert near(found["simulated"]["h1"]["reject"], found["analytic"]["power"])
    assert found["verdict"] != "differs"


@pytest.mark.parametrize(
    ("n", "endpoint", "power"),
    [
        (20, {"method": "one-mean", "mean": 0.5}, 0.5645044184),
        (60, {"method": "two-means", "difference": 4, "sd": 6}, 0.7187328026),
        (
            160,
            {"method": "two-proportions", "control_proportion": 0.3, "proportion": 0.5},
            0.7374190445,
        ),
    ],
)
def test_power_is_that_of_r(n, endpoint, power):
    """From power.t.test and power.prop.test of R 4.2.2, with strict = TRUE."""
    assert analytic({"n": n}, endpoint)["power"] == pytest.approx(power, abs=1e-8)


def test_a_small_t_test_is_simulated_as_a_t_test():
    found = row(
        design={"n": 5}, endpoint={"method": "one-mean", "mean": 1.5}, simulation={"seed": 1}
    )
    assert near(found["simulated"]["h0"]["reject"], 0.05)
    assert near(found["simulated"]["h1"]["reject"], found["analytic"]["power"])
    assert found["analytic"]["looks"]["efficacy_effect"] == [
        pytest.approx(t.isf(0.025, 4) / math.sqrt(5))
    ]


def test_exact_figures_of_one_look_are_binomial_tails():
    exact = row(design=ONE_SIDED, endpoint=RESPONSE_RATE)["exact"]
    [n], [least] = exact["looks"]["n"], exact["looks"]["reject_at_least"]
    assert least == math.ceil(0.05 * n + norm.isf(0.025) * math.sqrt(n * 0.05 * 0.95))
    assert [exact["alpha"], exact["power"]] == pytest.approx(binom.sf(least - 1, n, [0.05, 0.111]))


def test_exact_figures_of_two_looks_match_an_independent_calculation():
    exact = row(design=ONE_SIDED | {"efficacy": "pocock"}, endpoint=RESPONSE_RATE)["exact"]
    assert [exact["alpha"], exact["power"]] == pytest.approx([0.04864, 0.93044], abs=6e-6)
    assert exact["expected_n"]["h1"] == pytest.approx(131.84, abs=0.006)


def test_other_ways_to_state_the_effect():
    by_survival = {"method": "logrank", "control_survival": 0.5, "experimental_survival": 0.25}
    assert analytic({}, by_survival)["effect"] == pytest.approx(2)
    assert analytic({}, {"method": "two-means", "control_mean": 5, "difference": -1})["effect"] == 4


def test_a_function_that_gives_the_size_is_inverted_for_power():
    @workbench.method("by-size")
    def by_size(power, alpha, sides, shift):
        return ((norm.isf(alpha / sides) + norm.ppf(power)) / shift) ** 2

    found = analytic({"n": 10}, {"method": "by-size", "shift": 0.25})
    assert found["power"] == pytest.approx(0.1211, abs=6e-5)  # Stata's power usermethod


def test_extra_columns_title_and_hypothesis_reach_the_tables():
    @workbench.method(
        "costed", title="With costs", hypothesis="H0: none", columns={"cost": ("Cost", ",.0f")}
    )
    def costed(n, shift, price=100):
        return {"power": norm.cdf(shift * math.sqrt(n) - 2), "cost": n * price}

    scenario = {"design": {"n": 50}, "endpoint": {"method": "costed", "shift": 0.3}}
    printed = str(workbench.run(scenario))
    assert all(each in printed for each in ("With costs", "H0: none", "Cost", "5,000"))
    swept = workbench.run(scenario | {"sweep": {"endpoint.price": [1, 2]}})
    assert swept.to_frame()["analytic.extra.cost"].tolist() == [50, 100]
    assert "Cost" in str(swept)


@pytest.mark.parametrize("fault", [lambda: 1 / 0, lambda: 1.5, lambda: math.nan, lambda: "high"])
def test_a_fault_in_a_method_names_it_and_its_inputs(fault):
    workbench.method("faulty")(lambda n, shift: fault())
    message = refusal({"design": {"n": 12}, "endpoint": {"method": "faulty", "shift": 0.3}})
    assert all(each in message for each in ("faulty", "n=12", "shift=0.3"))


def test_a_method_cannot_replace_a_built_in_one():
    with pytest.raises(TypeError, match="built-in"):
        workbench.method("logrank")(lambda n, shift: 0.5)


def test_a_method_comes_from_an_entry_point_only_when_named(tmp_path, monkeypatch):
    (tmp_path / "their_methods.py").write_text(
        "import workbench\nflat = workbench.method('flat')(lambda n, shift: 0.25)\n"
    )
    package = tmp_path / "theirs-1.0.dist-info"
    package.mkdir()
    (package / "METADATA").write_text("Metadata-Version: 2.1\nName: theirs\nVersion: 1.0\n")
    (package / "entry_points.txt").write_text("[workbench.methods]\nflat = their_methods:flat\n")
    monkeypatch.syspath_prepend(tmp_path)
    for name in ("their_methods", "their_methods:flat", str(tmp_path / "their_methods.py")):
        assert "is not a method" in refusal({"endpoint": {"method": name}})
    assert "their_methods" not in sys.modules
    assert (
        rows(design={"n": 9}, endpoint={"method": "flat", "shift": 1})[0]["analytic"]["power"]
        == 0.25
    )


def test_counts_with_no_variance_are_left_out_of_the_rule_and_named():
    endpoint = {
        "method": "one-proportion",
        "null_proportion": 0.2,
        "proportion": 0.03,
        "test": "wald",
    }
    result = workbench.run({"design": ONE_SIDED | {"n": 20}, "endpoint": endpoint})
    exact = result.to_dict()["rows"][0]["exact"]
    assert exact["alpha"] == pytest.approx(binom.pmf(1, 20, 0.2))
    assert (exact["looks"]["futility_from"], exact["looks"]["futility_to"]) == ([2], [19])
    assert "leaves out no responders" in str(result)
