"""The sections that doubt a design's assumptions: `what_if` and `prior`. Any kind may have them."""

from collections.abc import Callable, Mapping
from dataclasses import replace

from workbench.comparison.contract import Proposal
from workbench.core import limits
from workbench.core.errors import ScenarioError, problems_of, refusal, under_key
from workbench.core.plain import Keys
from workbench.keys import values
from workbench.keys.names import key_of, name_of
from workbench.keys.priors import KeyPrior, Prior, Scale
from workbench.keys.section import Problems, as_mapping

SECTIONS = ("what_if", "prior")
UNLIKELY = 3.09  # as a normal score: a prior may put 0.1% on values that cannot be
_ASSURANCE = "design.assurance"


def read_with_guesses(read: Callable[[Keys], Proposal], document: Keys) -> Proposal:
    """A size for an assurance is searched for from the size for that power."""
    assurance, sized_for_power = _assurance_as_power(document)
    proposal = read(sized_for_power)
    if not (assurance or any(document.get(each) is not None for each in SECTIONS)):
        return proposal
    problems, what_if, prior = Problems(), {}, {}
    for name, typed in _named(document.get("what_if")).items():
        with problems.gathered(), under_key(f"what_if.{key_of(name)}", "simulation.truth"):
            what_if[name] = _truth(proposal, typed)
    for key, typed in as_mapping("prior", document.get("prior")).items():
        with problems.gathered(), under_key("prior", "simulation.truth"):
            prior[str(key)] = _prior(proposal, str(key), typed)
    if len(prior) > limits.PRIOR_KEYS:
        problems.note("prior", f"has {len(prior)} keys, more than {limits.PRIOR_KEYS}")
    problems.raise_any()
    resolved = dict(proposal.resolved)
    if assurance:
        _require_sizable(proposal, prior)
        design = {key: each for key, each in resolved["design"].items() if key != "power"}
        resolved["design"] = design | {"assurance": assurance}
    own = {"what_if": what_if, "prior": {key: each.prior.as_typed() for key, each in prior.items()}}
    resolved |= {name: section for name, section in own.items() if section}
    return replace(proposal, resolved=resolved, what_if=what_if, prior=prior, assurance=assurance)


def _assurance_as_power(document: Keys) -> tuple[float | None, Keys]:
    design = document.get("design")
    if not isinstance(design, Mapping) or design.get("assurance") is None:
        return None, document
    try:
        assurance = values.PROBABILITY(design["assurance"])
    except ValueError as error:
        raise refusal(_ASSURANCE, str(error)) from None
    for key in ("power", "beta", "n", "n1", "n2"):
        if design.get(key) is not None:
            raise refusal(_ASSURANCE, f"is what the size is solved for, so leave out design.{key}")
    return assurance, {**document, "design": {**design, "assurance": None, "power": assurance}}


def _require_sizable(proposal: Proposal, prior: Keys) -> None:
    settings = proposal.simulation
    if not prior:
        raise refusal(_ASSURANCE, "needs a section `prior`, over which the power is averaged")
    if not (proposal.solves_size and proposal.has_formula):
        raise refusal(_ASSURANCE, "needs a size that is left out, and a test with a formula")
    if proposal.why_not_resized:
        raise refusal(_ASSURANCE, f"cannot be solved for: {proposal.why_not_resized}")
    if settings and settings.sizes:
        raise refusal("simulation.sizes", "search for a power, and this size is for an assurance")


def _named(section: object) -> dict[str, Keys]:
    given = as_mapping("what_if", section)
    if len(given) > limits.TRUTHS:
        raise refusal("what_if", f"has {len(given)} truths, more than {limits.TRUTHS}")
    return {
        values.text(name_of(name)): {
            key_of(key): each for key, each in as_mapping(f"what_if.{name}", keys).items()
        }
        for name, keys in given.items()
    }


def _truth(proposal: Proposal, typed: Keys) -> Keys:
    if not (tidy := proposal.tidied(typed)):
        raise refusal("simulation.truth", "needs the endpoint keys that differ, as in {sd: 12}")
    return tidy


def _prior(proposal: Proposal, key: str, typed: object) -> KeyPrior:
    """Faults are put under `simulation.truth`, as those of any other truth are."""
    path = f"simulation.truth.{key}"
    try:
        prior = Prior.read(typed)
        found = KeyPrior(prior, _scale(proposal, key, prior))
        tried = prior.values or (found.at(0), found.at(-UNLIKELY), found.at(UNLIKELY))
    except ScenarioError:
        raise
    except ValueError as error:
        raise refusal(path, str(error)) from None
    for value in tried:
        if fault := _fault(proposal, key, value):
            raise refusal(path, f"puts weight on {value:.4g}, which cannot be: {fault}")
    return found


def _scale(proposal: Proposal, key: str, prior: Prior) -> Scale:
    """It is told by what the key can be, so that it holds for a user's own method too."""
    central = prior.values or prior.between or [prior.median or prior.mean or 0.5]
    if all(_fault(proposal, key, each) for each in (central[0], 1e-6, 0.5, 1 + 1e-6)):
        proposal.tidied({key: central[0]})  # No value will do, so this refuses the key itself.
    if not _fault(proposal, key, -1e-6):
        return "plain"
    return "logit" if _fault(proposal, key, 1 + 1e-6) else "log"


def _fault(proposal: Proposal, key: str, value: float) -> str | None:
    try:
        proposal.tidied({key: value})
    except ScenarioError as error:
        first = problems_of(error)[0]
        own = first.key.removeprefix("simulation.truth.")
        return first.message if own == key else f"{own} {first.message}"
    return None
