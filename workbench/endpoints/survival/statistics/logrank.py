"""Statistics that compare observed with expected events: log-rank, its weighted forms, and Cox.

A positive score means fewer events than expected in the experimental arm.
"""

import math

import numpy as np

from workbench.core.compiled import kernel
from workbench.core.numerics import Floats
from workbench.endpoints.survival.statistics.risk_tables import RiskTables


@kernel
def _total(terms: Floats) -> float:
    """Sum by folding in half, which overwrites the terms: a fixed order that still vectorises."""
    left = len(terms)
    while left > 1:
        half = left // 2
        folded = terms[left - half : left]
        for i in range(half):
            terms[i] += folded[i]
        left -= half
    return terms[0] if left else 0.0


@kernel
def _contribution(tables: RiskTables, trial: int, row: int) -> tuple[float, float]:
    """Expected minus observed experimental events at one time, and the hypergeometric variance."""
    control = float(tables.at_risk[trial, 0, row])
    experimental = float(tables.at_risk[trial, 1, row])
    observed = float(tables.events[trial, 1, row])
    events = observed + float(tables.events[trial, 0, row])
    everyone = control + experimental
    others = max(everyone - 1.0, 1.0)
    reciprocal = 1.0 / (everyone * others)  # one division serves the share and the tie correction
    share = experimental * others * reciprocal
    variance = events * share * control * (everyone - events) * reciprocal
    return events * share - observed, variance


@kernel
def logrank(tables: RiskTables) -> tuple[Floats, Floats]:
    """Each trial's score Σ(d·p − d₁), and its variance Σ d·p(1 − p)(y − d)/(y − 1) (Mantel 1966).

    At each event time y are at risk, a share p of them experimental, and d fail, d₁ experimental.
    """
    scores, variances = np.empty(len(tables.rows)), np.empty(len(tables.rows))
    room = tables.time.shape[1]
    score, variance = np.empty(room), np.empty(room)
    for trial in range(len(tables.rows)):
        rows = tables.rows[trial]
        for row in range(rows):
            score[row], variance[row] = _contribution(tables, trial, row)
        scores[trial], variances[trial] = _total(score[:rows]), _total(variance[:rows])
    return scores, variances


@kernel
def _power(base: float, exponent: float) -> float:
    if exponent == 0:
        return 1.0
    if exponent == -1:
        return 1 / base
    return base if exponent == 1 else math.exp(exponent * math.log(base))


@kernel
def weighted_logrank(tables: RiskTables, exponents: Floats, until: float) -> tuple[Floats, Floats]:
    """Scores [trial, weight] and their covariances, for each (rho, gamma) in `exponents`.

    The weight is S^rho (1 − S)^gamma, with S the stratum's pooled survival just before the event
    (Fleming and Harrington 1991). S falls no further after the time `until`.
    """
    trials, weights = len(tables.rows), len(exponents)
    scores, covariances = np.empty((trials, weights)), np.empty((trials, weights, weights))
    room = tables.time.shape[1]
    score, variance, weight = np.empty(room), np.empty(room), np.empty((weights, room))
    terms = np.empty(room)
    for trial in range(trials):
        rows, at_risk, events = tables.rows[trial], tables.at_risk[trial], tables.events[trial]
        for row in range(rows):
            score[row], variance[row] = _contribution(tables, trial, row)
        first = 0
        for end in tables.stratum_ends[trial]:
            survival = 1.0
            for row in range(first, end):
                for i in range(weights):
                    rho, gamma = exponents[i, 0], exponents[i, 1]
                    weight[i, row] = _power(survival, rho) * _power(1 - survival, gamma)
                if tables.time[trial, row] <= until:
                    failing = events[0, row] + events[1, row]
                    survival *= 1 - failing / (at_risk[0, row] + at_risk[1, row])
            first = end
        for i in range(weights):
            for row in range(rows):
                terms[row] = weight[i, row] * score[row]
            scores[trial, i] = _total(terms[:rows])
            for j in range(i + 1):
                for row in range(rows):
                    terms[row] = weight[i, row] * weight[j, row] * variance[row]
                covariances[trial, i, j] = covariances[trial, j, i] = _total(terms[:rows])
    return scores, covariances


@kernel
def _cox_expectation(
    tables: RiskTables, trial: int, ratio: float, tied: bool, scratch: Floats
) -> tuple[float, float]:
    """Expected experimental events and the information at a hazard ratio, with Efron's ties."""
    at_risk, events, rows = tables.at_risk[trial], tables.events[trial], tables.rows[trial]
    shares, variances = scratch[0, :rows], scratch[1, :rows]
    for row in range(rows):
        experimental = ratio * at_risk[1, row]
        share = experimental / (at_risk[0, row] + experimental)
        shares[row], variances[row] = share, share * (1 - share)
    expected, information = _total(shares), _total(variances)
    for row in range(rows if tied else 0):
        together = events[0, row] + events[1, row]
        for earlier in range(1, together):
            experimental = ratio * (at_risk[1, row] - events[1, row] * earlier / together)
            control = at_risk[0, row] - events[0, row] * earlier / together
            share = experimental / (control + experimental)
            expected += share
            information += share * (1 - share)
    return expected, information


@kernel
def _event_counts(tables: RiskTables, trial: int) -> tuple[int, bool]:
    """The experimental arm's events, and whether any two events are tied."""
    events, observed, total = tables.events[trial], 0, 0
    for row in range(tables.rows[trial]):
        observed += events[1, row]
        total += events[0, row] + events[1, row]
    return observed, total > tables.rows[trial]


@kernel
def score_at_margin(tables: RiskTables, margin: float) -> tuple[Floats, Floats]:
    """As `logrank`, under a null hazard ratio. Ties are Efron's: Breslow's would bias the score."""
    scores, variances = np.empty(len(tables.rows)), np.empty(len(tables.rows))
    scratch = np.empty((2, tables.time.shape[1]))
    for trial in range(len(tables.rows)):
        observed, tied = _event_counts(tables, trial)
        expected, variances[trial] = _cox_expectation(tables, trial, margin, tied, scratch)
        scores[trial] = expected - observed
    return scores, variances


def cox(
    tables: RiskTables, tolerance: float, starts: Floats | None = None
) -> tuple[Floats, Floats]:
    """Each trial's log hazard ratio and its information; NaN where the estimate is not finite.

    It makes the observed experimental events equal those expected (Cox 1972; Efron 1977), and is
    negative for benefit. Newton's method stops after a step below `tolerance`, which leaves about
    its square as error. A trial whose start is NaN is left out.
    """
    return _cox(tables, tolerance, np.zeros(len(tables.rows)) if starts is None else starts)


@kernel
def _cox(tables: RiskTables, tolerance: float, starts: Floats) -> tuple[Floats, Floats]:
    estimates, informations = np.empty(len(tables.rows)), np.empty(len(tables.rows))
    scratch = np.empty((2, tables.time.shape[1]))
    for trial in range(len(tables.rows)):
        estimates[trial] = informations[trial] = math.nan
        if math.isnan(starts[trial]):
            continue
        at_risk, events = tables.at_risk[trial], tables.events[trial]
        observed, tied = _event_counts(tables, trial)
        # The likelihood has a maximum only if each arm has an event while the other is at risk.
        contested = 0
        for arm in range(2):
            for row in range(tables.rows[trial]):
                if events[arm, row] and at_risk[1 - arm, row]:
                    contested += 1
                    break
        if contested < 2:
            continue
        estimate, low, high = starts[trial], -math.inf, math.inf
        for _ in range(100):
            expected, information = _cox_expectation(
                tables, trial, math.exp(estimate), tied, scratch
            )
            step = (observed - expected) / information
            if abs(step) < tolerance:
                estimates[trial], informations[trial] = estimate + step, information
                break
            low, high = (estimate, high) if step > 0 else (low, estimate)
            estimate += min(max(step, -2.0), 2.0)
            if not low < estimate < high:
                estimate = 0.5 * (low + high)
    return estimates, informations
