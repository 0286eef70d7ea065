"""The distribution of a test's z over the looks, by each formula. A positive z is benefit."""

import math
from dataclasses import replace

import numpy as np

from workbench.endpoints.survival.assumptions import Assumptions
from workbench.endpoints.survival.course import Course
from workbench.endpoints.survival.distant import logrank_sd
from workbench.endpoints.survival.model import TrialModel
from workbench.endpoints.survival.moments import moments, quotient
from workbench.endpoints.survival.piecewise import Piecewise
from workbench.endpoints.survival.population import Population
from workbench.endpoints.survival.tests import LOGRANK, SurvivalTest
from workbench.sequential.crossing import ZDistribution
from workbench.sequential.solve import Boundaries

TITLES = {
    "art": "ART's local alternative",
    "schoenfeld": "Schoenfeld's formula",
    "lachin-foulkes": "Lachin and Foulkes's formula",
    "distant": "the distant alternative",
}
NEED_ONE_RATIO = ("schoenfeld", "lachin-foulkes")


def local(course: Course, test: SurvivalTest, margin: float, stratified: bool) -> ZDistribution:
    """Each test's own moments, with an SD of 1."""
    by_look = [moments(course.model, test, cut, margin, stratified) for cut in course.times]
    signal, information = np.array(by_look).T
    return ZDistribution(signal * np.sqrt(course.n), information * course.n)


def distant(course: Course, margin: float, stratified: bool) -> ZDistribution:
    """The log-rank test's, with its true SD at each look."""
    sds = [
        logrank_sd(course.model, cut, margin, stratified=stratified, at_event_count=at_count)
        for cut, at_count in zip(course.times, course.at_counts, strict=True)
    ]
    return replace(local(course, LOGRANK, margin, stratified), sds=np.array(sds))


def as_far_as_it_serves(formula: str, truth: Assumptions) -> Assumptions:
    """With a design's formula, unless that needs one hazard ratio and this truth has none."""
    serves = truth.has_one_ratio or formula not in NEED_ONE_RATIO
    return replace(truth, formula=formula if serves else "art")


def by_chosen_formula(
    course: Course, test: SurvivalTest, endpoint: Assumptions, boundaries: Boundaries
) -> ZDistribution:
    margin, stratified = endpoint.margin, endpoint.stratified
    course = course.as_if_smaller(endpoint.design_effect)
    match endpoint.formula if test == LOGRANK else "art":
        case "schoenfeld":
            return _schoenfeld(course, margin)
        case "lachin-foulkes":
            return _lachin_foulkes(course, margin, boundaries)
        case "distant":
            return distant(course, margin, stratified)
    return local(course, test, margin, stratified)


def _schoenfeld(course: Course, margin: float) -> ZDistribution:
    """z has mean ln(HR₀/HR)·√(r·d)/(1 + r) at d events, the information (Schoenfeld 1983)."""
    ratio, r = float(course.model.population.ratios[0]), course.model.allocation
    means = math.log(margin / ratio) * np.sqrt(r * course.events) / (1 + r)
    return ZDistribution(means, course.events)


def _lachin_foulkes(course: Course, margin: float, boundaries: Boundaries) -> ZDistribution:
    """One look needs (za√V₀ + zb√V₁)²/ln²(HR/HR₀) patients (Lachin and Foulkes 1986).

    Several need R times that, the information ratio. This is solved for zb, and the last z then
    has the mean √R·(za + zb).
    """
    model, end = course.model, float(course.times[-1])
    distance = math.log(margin / float(model.population.ratios[0]))
    null, alternative = _variance(_averaged(model, margin), end), _variance(model, end)
    za, ratio = boundaries.rule.critical_value, boundaries.information_ratio
    zb = (abs(distance) * math.sqrt(course.n / ratio) - za * math.sqrt(null)) / math.sqrt(
        alternative
    )
    drift = math.copysign(math.sqrt(ratio) * max(za + zb, 0.0), distance)
    return ZDistribution(drift * np.sqrt(course.events / course.events[-1]), course.events)


def _variance(model: TrialModel, end: float) -> float:
    """V = 1/e₁ + 1/e₂, from each arm's events per patient of the trial; 1/V adds over strata."""
    events = model.event_shares(end)
    return 1 / float(quotient(events.prod(axis=1), events.sum(axis=1)).sum())


def _averaged(model: TrialModel, margin: float) -> TrialModel:
    """The null that keeps the mean hazard: control's is multiplied by (1 + r·HR)/(1 + r·HR₀)."""
    r, ratio = model.allocation, float(model.population.ratios[0])
    factor, null = (1 + r * ratio) / (1 + r * margin), Piecewise.constant(margin)
    strata = [
        replace(each, control=each.control.times(factor), hazard_ratio=null)
        for each in model.population.strata
    ]
    return replace(model, population=Population(tuple(strata)))
