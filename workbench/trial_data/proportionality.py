"""A check of proportional hazards (Grambsch and Therneau 1994)."""

import math

import numpy as np

from workbench.core.numerics import Floats, normal_cdf
from workbench.endpoints.survival.statistics.risk_tables import RiskTables
from workbench.trial_data.findings import Proportionality


def proportional_hazards(
    stratified: RiskTables, pooled: RiskTables, hazard_ratio: float
) -> Proportionality:
    """The score test of a log hazard ratio that is linear in g, the pooled share who have failed.

    With each event's residual r and variance v at Cox's estimate, and g centred by v,
    z = Σ g·r / √Σ g²·v. It is positive if the hazard ratio rises with time. Ties are Efron's.
    """
    rows = stratified.rows[0]
    at_risk, events = stratified.at_risk[0, :, :rows], stratified.events[0, :, :rows]
    tied = events.sum(axis=0)
    row = np.repeat(np.arange(rows), tied)
    gone = (np.arange(len(row)) - (np.cumsum(tied) - tied)[row]) / tied[row]
    control, experimental = at_risk[:, row] - events[:, row] * gone
    expected = hazard_ratio * experimental / (control + hazard_ratio * experimental)
    residuals, variances = events[1, row] / tied[row] - expected, expected * (1 - expected)

    z = math.nan
    if variances.sum() > 0:
        g = _failed_before(pooled, stratified.time[0, row])
        g -= np.average(g, weights=variances)
        variance = float((g**2 * variances).sum())
        z = float((g * residuals).sum()) / math.sqrt(variance) if variance > 1e-20 else z
    return Proportionality(z, chi2=z**2, p=2 * normal_cdf(-abs(z)))


def _failed_before(pooled: RiskTables, times: Floats) -> Floats:
    rows = pooled.rows[0]
    hazards = pooled.events[0, :, :rows].sum(axis=0) / pooled.at_risk[0, :, :rows].sum(axis=0)
    survival = np.append(1.0, np.cumprod(1 - hazards))
    return np.asarray(1 - survival[np.searchsorted(pooled.time[0, :rows], times)])
