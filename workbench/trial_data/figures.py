"""Each test of a real trial, with its estimates. The statistics are the simulator's own."""

import math
from dataclasses import dataclass, replace

import numpy as np

from workbench.core.errors import refusal
from workbench.core.numerics import Floats, critical_value
from workbench.endpoints.survival.statistics import maxcombo
from workbench.endpoints.survival.statistics.comparison import Comparison, standardised
from workbench.endpoints.survival.statistics.kaplan_meier import (
    Estimates,
    combined_test_horizons,
    kaplan_meier,
)
from workbench.endpoints.survival.statistics.logrank import cox
from workbench.endpoints.survival.tests import SurvivalTest
from workbench.trial_data import findings, pseudo_values
from workbench.trial_data.trial import Trial

# Baseline and effect; fixed, since choosing them from the data would bias the test.
_SPLINE_DF = (3, 2)


@dataclass(frozen=True)
class Tests:
    trial: Trial
    comparison: Comparison  # without a margin
    level: float

    def logrank(self, margin: float) -> findings.LogRank:
        z = replace(self.comparison, margin=margin).logrank_z[0]
        return findings.LogRank(z, self._p(z), chi2=z**2, null_hazard_ratio=margin)

    def cox(self) -> findings.Cox:
        estimate, information = (each[0] for each in cox(self.comparison.stratified, 1e-9))
        se = 1 / math.sqrt(information)
        lower, upper = np.exp(self._interval(estimate, se))
        test = self._test(-self.comparison.sign * estimate / se)
        return findings.Cox(math.exp(estimate), lower, upper, se, test)

    def rmst(self, tau: float) -> findings.Rmst:
        estimates = kaplan_meier(self.trial.tables, np.array([[tau]])).rmst
        means, variances = estimates.value[0, :, 0], estimates.variance[0, :, 0]
        ratio = log_se = math.nan
        if means.all():
            ratio, log_se = means[1] / means[0], math.sqrt((variances / means**2).sum())
        lower, upper = np.exp(self._interval(math.log(ratio), log_se))
        return findings.Rmst(
            tau=tau,
            contrast=self._contrast(estimates),
            ratio=ratio,
            ratio_lower=lower,
            ratio_upper=upper,
            ratio_p=self._p(self.comparison.sign * math.log(ratio) / (log_se or math.nan)),
        )

    def milestone(self, time: float) -> findings.Milestone:
        estimates = kaplan_meier(self.trial.tables, np.array([[time]])).survival
        return findings.Milestone(time, self._contrast(estimates, limit=1))

    def fleming_harrington(self, rho: float, gamma: float) -> findings.FlemingHarrington:
        z = self.comparison.statistic(SurvivalTest("fleming-harrington", (rho, gamma))).z[0]
        return findings.FlemingHarrington(rho=rho, gamma=gamma, test=self._test(z), chi2=z**2)

    def modestly_weighted(self, time: float) -> findings.ModestlyWeighted:
        z = self.comparison.statistic(SurvivalTest("modestly-weighted", (time,))).z[0]
        return findings.ModestlyWeighted(time=time, test=self._test(z), chi2=z**2)

    def maxcombo(self) -> findings.MaxCombo:
        z, p, parts = (each[0] for each in self.comparison.maxcombo())
        weighted = [
            findings.MaxComboPart(rho, gamma, each)
            for (rho, gamma), each in zip(maxcombo.WEIGHTS, parts, strict=True)
        ]
        return findings.MaxCombo(z, p, weighted)

    def combined(self, rmst_method: str) -> findings.Combined:
        horizons = combined_test_horizons(self.trial.tables)[0]
        differences, variances = self._rmst_differences(rmst_method, horizons)
        z = self.comparison.sign * standardised(differences, variances)
        test = self.comparison.combined(self.comparison.pooled_logrank_z, z[None])
        largest = next(iter(np.flatnonzero(z == test.largest[0])), None)
        return findings.Combined(
            z=test.z[0],
            p=test.p[0],
            p_logrank=self.comparison.p_of(self.comparison.pooled_logrank_z)[0],
            p_rmst=test.p_rmst[0],
            p_max=test.p_max[0],
            time=None if largest is None else horizons[largest],
            difference=None if largest is None else differences[largest],
            rmst_method=rmst_method,
            horizons=findings.Horizons(list(horizons), list(differences), list(z)),
        )

    def _rmst_differences(self, method: str, horizons: Floats) -> tuple[Floats, Floats]:
        if method == "pseudo-values":
            return pseudo_values.rmst_differences(self.trial, horizons)
        if method == "spline":
            from workbench.trial_data import spline

            fitted = spline.fit(spline.grouped(self.trial), *_SPLINE_DF)
            if fitted is None:
                raise refusal(
                    "--rmst-method",
                    "there are too few distinct event times for a spline; use kaplan-meier",
                )
            return fitted.rmst_differences(horizons)
        rmst = kaplan_meier(self.trial.tables, horizons[None]).rmst
        return rmst.difference[0], rmst.difference_variance[0]

    def _contrast(self, estimates: Estimates, limit: float = math.inf) -> findings.Contrast:
        values, errors = estimates.value[0, :, 0], np.sqrt(estimates.variance[0, :, 0])
        difference, se = values[1] - values[0], math.hypot(*errors)
        lower, upper = self._interval(difference, se)
        return findings.Contrast(
            control=values[0],
            control_se=errors[0],
            experimental=values[1],
            experimental_se=errors[1],
            difference=difference,
            se=se,
            lower=max(lower, -limit),
            upper=min(upper, limit),
            test=self._test(self.comparison.z_of(estimates)[0, 0]),
        )

    def _test(self, z: float) -> findings.Test:
        return findings.Test(z, self._p(z))

    def _p(self, z: float) -> float:
        return float(self.comparison.p_of(np.array(z)))

    def _interval(self, estimate: float, se: float) -> Floats:
        margin = critical_value(1 - self.level, 2) * se
        return np.array([estimate - margin, estimate + margin])
