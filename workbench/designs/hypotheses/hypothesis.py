"""One hypothesis of a graph: a single comparison, read from its sections over the shared ones."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from typing import Any

from workbench.comparison.monitoring.observed import ObservedKeys
from workbench.comparison.reading import read_comparison
from workbench.comparison.solution import Comparison, SolvedComparison
from workbench.contracts.layout import read_layout
from workbench.contracts.registry import keys_of, method_of, read_endpoint
from workbench.core import limits
from workbench.core.errors import ScenarioError, problems_of, refusal
from workbench.core.plain import Keys
from workbench.designs.hypotheses.keys import HypothesisKeys, SharedDesignKeys
from workbench.keys.names import key_of
from workbench.keys.section import as_mapping
from workbench.sequential.families import Kind
from workbench.simulation.workers import no_progress

_SIZE_KEYS = ("n", "n1", "n2")


@dataclass(frozen=True, kw_only=True)
class Hypothesis:
    name: str
    keys: HypothesisKeys
    comparison: Comparison
    has_own_size: bool
    curves: Keys  # the endpoint keys that say what happens to patients

    @property
    def outcome(self) -> str:
        return f"outcome {key_of(self.keys.outcome)}" if self.keys.outcome else f"own {self.name}"

    def solved(self, alpha: float, n: float | None = None) -> SolvedComparison:
        """At a level. `n` is the trial's size, if that was solved for."""
        request = self.comparison.request
        request = replace(request, rule=replace(request.rule, alpha=alpha))
        if n is not None and not self.has_own_size:
            request = request.at_size(n)
        with blamed_on(self.name, self.keys):
            return replace(self.comparison, request=request, alpha=alpha).solve(no_progress)

    def size_for(self, alpha: float, power: float) -> float:
        """The patients that it would need alone."""
        request = replace(self.comparison.request, n=None, power=power)
        alone = replace(self, comparison=replace(self.comparison, request=request))
        return alone.solved(alpha).amounts[0] or 0.0

    def at_level(self, typed: Keys, alpha: float) -> Keys:
        """Its keys at another starting level. Listed spending that ended at the old one follows."""
        efficacy = self.comparison.request.rule.efficacy
        if efficacy.name != "spend" or efficacy.values[-1] != self.keys.alpha:
            return {**typed, "alpha": alpha}
        earlier = [each and each * alpha / self.keys.alpha for each in efficacy.values[:-1]]
        design = {**typed.get("design", {}), "efficacy": {"spend": [*earlier, alpha]}}
        return {**typed, "alpha": alpha, "design": design}

    def under(self, design: SolvedComparison, truth: Keys) -> SolvedComparison:
        with blamed_on(self.name, self.keys):
            true = design.under(truth)
        if true.truth and self.keys.population:
            return replace(true, truth=true.truth.confined_to(self.keys.population))
        return true


@contextmanager
def blamed_on(name: str, keys: HypothesisKeys) -> Iterator[None]:
    """A problem lies with the hypothesis's own key if it has one; and otherwise names it."""

    def is_own(key: str) -> bool:
        section, _, rest = key.partition(".")
        own = getattr(keys, section, None)
        return own is not None and (not rest or rest.partition(".")[0] in own)

    try:
        yield
    except ScenarioError as error:
        raise ScenarioError(
            *(
                each._replace(key=f"hypotheses.{key_of(name)}.{each.key}")
                if is_own(each.key)
                else each._replace(message=f"{each.message} (for the hypothesis {name})")
                for each in problems_of(error)
            )
        ) from None


def read_hypothesis(name: str, keys: HypothesisKeys, document: Keys, may_size: bool) -> Hypothesis:
    """`may_size` says that its power can set the trial's size, if the scenario gives none."""
    with blamed_on(name, keys):
        own = {"endpoint": _endpoint(document, keys), "observed": _observed(document, keys)}
        endpoint_keys = read_endpoint(own["endpoint"])[1] if own["endpoint"] else None
        if endpoint_keys and endpoint_keys.is_exact:
            raise refusal(
                "endpoint", "has an exact test, whose counts cannot follow a changing level"
            )
        states_size = endpoint_keys is None or endpoint_keys.states_size
        design = _design(document, keys, inherits_size=not (endpoint_keys and states_size))
        has_own_size = states_size or any((keys.design or {}).get(key) for key in _SIZE_KEYS)
        if not (may_size or has_own_size or any(design.get(key) for key in _SIZE_KEYS)):
            design["n"] = limits.PATIENTS  # until the trial's size has been solved for
        comparison = read_comparison({**own, "design": design, **read_layout(document)[1]}, seed=0)
        _require_supported(comparison, keys)
        if keys.population:
            comparison = replace(
                comparison, endpoint=comparison.endpoint.confined_to(keys.population)
            )
    typed = endpoint_keys.as_typed() if endpoint_keys else {}
    curves = {
        key: typed[key] for key in typed if endpoint_keys and not endpoint_keys.why_fixed(key)
    }
    return Hypothesis(
        name=name, keys=keys, comparison=comparison, has_own_size=has_own_size, curves=curves
    )


def _design(document: Keys, keys: HypothesisKeys, inherits_size: bool) -> dict[str, Any]:
    shared, own = dict(as_mapping("design", document.get("design"))), keys.design or {}
    if "alpha" in own:
        raise refusal(
            "design.alpha", "is the whole trial's; a hypothesis has its alpha beside design"
        )
    sides = SharedDesignKeys.read("design", shared).sides
    if "sides" in own and SharedDesignKeys.read("design", {"sides": own["sides"]}).sides != sides:
        raise refusal("design.sides", f"is the whole trial's, which has {sides}")
    shared = {key: shared[key] for key in shared if key not in ("multiplicity", "correlation")}
    if not inherits_size or own.keys() & set(_SIZE_KEYS):
        stated = SharedDesignKeys.read("design", shared)
        if stated.n1 and stated.n2:
            shared["allocation"] = stated.n2 / stated.n1
        shared = {key: shared[key] for key in shared if key not in _SIZE_KEYS}
    design = SharedDesignKeys.overlaid(shared, own)
    efficacy = SharedDesignKeys.read("design", design).efficacy
    # Listed spending is taken as shares of each level, so it may end at the hypothesis's own.
    if efficacy and efficacy.name == "spend" and efficacy.values[-1] == keys.alpha:
        design["alpha"] = keys.alpha
    return design | {"sides": sides}


def _endpoint(document: Keys, keys: HypothesisKeys) -> Keys | None:
    """One with another method inherits nothing."""
    shared, own = as_mapping("endpoint", document.get("endpoint")), keys.endpoint or {}
    if not shared.get("method") or (own.get("method") and method_of(own) != method_of(shared)):
        return {**({} if shared.get("method") else shared), **own} or None
    return keys_of(method_of(shared)).overlaid(shared, own)


def _observed(document: Keys, keys: HypothesisKeys) -> Keys | None:
    """A hypothesis with no z has had no look yet."""
    observed = ObservedKeys.overlaid(
        as_mapping("observed", document.get("observed")), keys.observed or {}
    )
    return observed if observed.keys() & {"z", "control", "experimental"} or keys.observed else None


def _require_supported(comparison: Comparison, keys: HypothesisKeys) -> None:
    request, endpoint, rule = comparison.request, comparison.endpoint, comparison.request.rule
    follows_level = rule.efficacy.kind in (Kind.SPENDING, Kind.NONE)
    if (
        rule.efficacy.last is not None
        or rule.efficacy.is_calibrated
        or (request.looks > 1 and not follows_level)
    ):
        message = (
            "must be a spending function, such as spend-obrien-fleming, to follow a changing level"
        )
        raise refusal("design.efficacy", f"{rule.efficacy.name} is not allowed: it {message}")
    if rule.binding:
        raise refusal(
            "design.binding",
            "must be false, since a hypothesis can be tested again at a higher level",
        )
    if not endpoint.has_formula:
        raise refusal("endpoint.tests", "needs a primary test with a formula")
    for key in set(endpoint.unknowns(request)) - {"design.n"}:
        raise refusal(key, "is needed: with hypotheses, only the size or the power is solved for")
    if keys.outcome and not endpoint.shares_patients:
        raise refusal("outcome", "is for survival hypotheses; others are drawn independently")
