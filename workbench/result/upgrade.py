"""Stored results, with the fields that tables need and that earlier versions did not write.

This is the one place that reads a fact back out of a name or a sentence, since they have no other.
"""

from workbench.contracts.words import claim_about, survival_findings
from workbench.core.plain import Keys

_QUIET = {
    "accrual_at_start": 0,
    "continuity": False,
    "control_survival": 0,
    "dropout_hazard": 0,
    "null_hazard_ratio": 1,
    "period": 1,
    "withdrawal": 0,
}


def upgraded(row: Keys) -> Keys:
    """The stored row itself is left as it was."""
    if "hypotheses" in row:
        row = {**row, "hypotheses": {key: _tested(each) for key, each in row["hypotheses"].items()}}
    if "simulated" in row and "importance_sampled" not in row["simulated"]:
        row = _with_trial_counts(row)
    if "method" not in row or "design" in row["method"]:
        return row
    method = row["method"]
    added = {
        "design": "single",
        "statistic": "t" if "noncentral t" in method.get("formula", "") else "z",
        "findings": _findings(method),
        "quiet": _QUIET,
        "counted": "patients",
    }
    if method.get("null_is_control"):
        added["control"] = method["null"]
    changed = {"method": method | added}
    if "checks" in row:
        changed["checks"] = [each | {"topic": _topic(each["quantity"])} for each in row["checks"]]
    seen = row.get("monitoring", {})
    if seen:
        estimates: Keys = {"contrast": None, "estimate": seen["effect"], "lower": [], "upper": []}
        absent = {"nominal_p": [], "repeated": {**estimates, "level": 0.95}}
        seen = changed["monitoring"] = absent | seen
    if method.get("null_is_control") and "estimate" in seen:
        difference = {
            key: None if seen[key] is None else seen[key] - method["null"]
            for key in ("estimate", "lower", "upper")
        }
        changed["monitoring"] = seen | {"difference": difference}
    return {**row, **changed}


def _tested(hypothesis: Keys) -> Keys:
    found = {"level_count": len(hypothesis["levels"]), **hypothesis}
    if seen := hypothesis.get("monitoring"):
        decision = "reject" if seen["rejected"] else "continue"
        found["monitoring"] = {"decision": decision, "futility": [], **seen}
    return found


def _with_trial_counts(row: Keys) -> Keys:
    simulated = row["simulated"]
    own = {case: simulated[case] | {"replicates": simulated["replicates"]} for case in ("h0", "h1")}
    return {
        **row,
        "simulated": simulated | own | {"importance_sampled": 0},
        "checks": [each | {"at_edge": False, "limit": None} for each in row["checks"]],
    }


def _findings(method: Keys) -> tuple[str, str]:
    if method["effect"] == "hazard_ratio":
        return survival_findings(method["null"])
    if "name" not in method:
        return "z is positive", "z is negative"
    null = "that of the control arm" if method.get("null_is_control") else f"{method['null']:g}"
    return claim_about(method["scale"], "upper", null), claim_about(method["scale"], "lower", null)


def _topic(quantity: str) -> str:
    for ending, topic in (("alpha", "error"), ("power", "power")):
        if quantity.endswith(ending):
            return topic
    return "amount" if quantity.startswith("expected_") else "stopping"
