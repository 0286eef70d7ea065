"""Forecasts of events, against closed forms and lifelines."""

from datetime import date, timedelta

import numpy as np
import pandas as pd
import pytest
from lifelines import ExponentialFitter, WeibullFitter
from scipy import optimize, stats

import workbench

COLUMNS = {"start": "entry", "end": "end", "event": "event"}
ORIGIN = date(2024, 1, 1)


def cut(patients=300, mean=400.0, cured=0.0, cutoff=500):
    rng = np.random.default_rng(1)
    entry = rng.integers(0, 480, patients)
    end = entry + np.ceil(rng.exponential(mean, patients)) + 1e6 * (rng.random(patients) < cured)
    return pd.DataFrame({"entry": entry, "end": np.minimum(end, cutoff), "event": end <= cutoff})


def dated(frame, spelling="%Y-%m-%d"):
    def spelt(days):
        return (ORIGIN + timedelta(days)).strftime(spelling)

    return frame.assign(entry=frame.entry.map(spelt), end=frame.end.map(spelt))


def forecast(frame, **options):
    return workbench.forecast(frame, **COLUMNS | options).to_dict()


def test_the_next_event_has_the_lomax_distribution_of_a_gamma_hazard():
    frame = cut(60)
    events, exposure = frame.event.sum(), (frame.end - frame.entry).sum()
    [target] = forecast(frame, events=events + 1, model="exponential")["targets"]
    wait = stats.lomax(events, 500, exposure / (60 - events))
    found = wait.cdf([target[key] for key in ("lower", "median", "upper")])
    assert found == pytest.approx([0.05, 0.5, 0.95], abs=0.03)


def test_with_accrual_and_dropout_the_median_is_where_the_expected_count_arrives():
    frame = cut(3000).assign(gone=lambda own: ~own.event & (own.index % 5 == 0))
    exposure = (frame.end - frame.entry).sum()
    hazard, loss = frame.event.sum() / exposure, frame.gone.sum() / exposure
    both, at_risk = hazard + loss, (~frame.event & ~frame.gone).sum()

    def expected(wait):
        left = -np.expm1(-both * wait)
        return frame.event.sum() + hazard / both * (at_risk * left + 4 * (wait - left / both))

    options = {"n": 6000, "accrual_rate": 4, "lost": "gone", "model": "exponential"}
    [target] = forecast(frame, events=2200, **options)["targets"]
    wait = optimize.brentq(lambda each: expected(each) - 2200, 0, 750)
    assert target["median"] - 500 == pytest.approx(wait, rel=0.01)


def test_the_fits_are_those_of_lifelines():
    frame = cut()
    models = forecast(frame, events=200)["models"]
    for name, fitter in (("exponential", ExponentialFitter), ("weibull", WeibullFitter)):
        fitted = fitter().fit(frame.end - frame.entry, frame.event)
        assert models[name]["aic"] == pytest.approx(fitted.AIC_, abs=1e-3)
    assert sum(each["weight"] for each in models.values()) == pytest.approx(1)


@pytest.mark.parametrize("spelling", ["%Y-%m-%d", "%d%b%Y", "%m/%d/%Y", "%d.%m.%y", "%Y%m%d"])
def test_dates_in_any_spelling_and_order_give_the_days_of_the_numbers(spelling, tmp_path):
    [days] = forecast(cut(), events=200, n=350, accrual_rate=0.5)["targets"]
    dated(cut(), spelling)[::-1].to_csv(tmp_path / "cut.csv", index=False)
    found = forecast(tmp_path / "cut.csv", events=200, n=350, accrual_rate=0.5 * 365.25 / 12)
    assert found["cutoff"] == "2025-05-15"
    assert found["targets"][0]["upper"] == str(ORIGIN + timedelta(round(days["upper"])))


@pytest.mark.parametrize("first_day", [0, 1])
def test_a_time_beside_dates_is_in_days_and_may_count_the_first(first_day):
    frame = dated(cut()).assign(days=cut().end - cut().entry + first_day)
    found = forecast(frame, end=None, time="days", events=200, cutoff="15 May 2025")
    assert found["targets"] == forecast(frame, events=200)["targets"]


def test_a_target_that_is_met_has_its_own_date_and_one_past_those_who_stay_has_none():
    frame = cut().assign(gone=lambda own: np.where(~own.event & (own.index < 30), "Y", ""))
    met, never = forecast(frame, events=[10, 300], lost="gone")["targets"]
    tenth = np.sort(frame.end[frame.event])[9]
    assert met == {"events": 10, "median": tenth, "lower": tenth, "upper": tenth, "reached": 1}
    assert never == {"events": 300, "median": None, "lower": None, "upper": None, "reached": 0}


def test_an_earlier_cutoff_censors_there_and_says_so():
    found = forecast(cut(), events=200, cutoff=490)
    assert found["targets"] == forecast(cut(cutoff=490), events=200)["targets"]
    assert "followed past the cutoff" in found["warnings"][0]


def test_only_a_distant_target_or_a_cure_brings_a_warning():
    def warned(frame, events):
        return "beyond the follow-up" in str(forecast(frame, events=events)["warnings"])

    assert not warned(cut(), 170)
    assert warned(cut(), 280)
    assert warned(cut(mean=100, cured=0.4), 175)


@pytest.mark.parametrize(
    ("change", "options", "words"),
    [
        ({"event": False}, {}, "has no events yet"),
        ({"end": 100}, {}, "end is before entry"),
        ({}, {"cutoff": 400}, "is after the cutoff"),
        ({}, {"cutoff": -5}, "before the first entry"),
        ({}, {"cutoff": "2025-01-01"}, "must be a number"),
        ({}, {"events": 301}, "301 are more than the 300 patients"),
        ({}, {"n": 299}, "fewer than the 300 who have entered"),
        ({}, {"accrual_rate": 5}, "needs --n"),
        ({"why": "moved"}, {"lost": "why"}, "not yes or no"),
        ({}, {"end": None}, "either --end COL or --time COL"),
        ({}, {"n": 10**6}, "--n"),
        ({}, {"seed": None}, "--seed: needs a value"),
    ],
)
def test_what_cannot_be_forecast_is_refused_with_its_cause(change, options, words):
    with pytest.raises(workbench.ScenarioError, match=words):
        forecast(cut().assign(**change), **{"events": 200} | options)


def test_a_cutoff_that_could_be_two_dates_is_refused():
    with pytest.raises(workbench.ScenarioError, match="more than one date"):
        forecast(dated(cut()), events=200, cutoff="06/05/2025")


def test_the_command_writes_a_page_and_a_word_file(cli, tmp_path):
    dated(cut()).to_csv(tmp_path / "cut.csv", index=False)
    columns = (f"--{key}={name}" for key, name in COLUMNS.items())
    ran = cli("forecast", "cut.csv", *columns, "--events=200", "--events=10", "--out=out")
    median = forecast(dated(cut()), events=200)["targets"][0]["median"]
    page = (tmp_path / "out" / "cut-forecast.html").read_text()
    assert median in ran.out and median in page and page.count("<img") == 2
    assert (tmp_path / "out" / "cut-forecast.docx").exists()


def test_dates_that_lost_their_format_bring_a_warning():
    serial = cut().assign(entry=cut().entry + 45_000, end=cut().end + 45_000)
    assert "may hold dates as day numbers" in forecast(serial, events=170)["warnings"][0]
