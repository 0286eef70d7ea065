"""What tables and protocols say of a method that is a function."""

from dataclasses import replace
from typing import Any

from workbench.contracts import words
from workbench.contracts.description import Description, ExtraColumn, Wording
from workbench.core.plain import Keys
from workbench.methods.evaluation import Formula
from workbench.methods.method import Method
from workbench.report.formats import in_prose, percent, series

# Keys that mean the same in any method that has them. A method's own phrases come first.
_PHRASES = {
    "events": "a final analysis at {} events",
    "sd": "a standard deviation of {}",
    "withdrawal": "withdrawal of {}",
    "design_effect": "a design effect of {}",
    "baseline_correlation": "a correlation of {} with the baseline value",
    **dict.fromkeys(("formula", "test", "known_sd", "continuity")),  # They name the test.
}
_QUIET: dict[str, object] = {
    "continuity": False,
    "control_survival": 0,
    "null_hazard_ratio": 1,
    "withdrawal": 0,
}
_QUIET |= {"baseline_correlation": 0, "crossover": False, "test": "t"}
_SEQUENCES = ("in sequence AB", "in sequence BA")
_CROSSOVER = (
    "In this crossover trial each patient has both treatments, in two periods, and is randomised"
    " to their order."
)


def quiet_values(method: Method) -> dict[str, Any]:
    shared = {key: value for key, value in _QUIET.items() if key in (*method.keys, "withdrawal")}
    return {**shared, **method.margins}


def description(formula: Formula, effect: float, size: float) -> Description:
    method = formula.method
    test, basis = _test_and_basis(formula, effect, size)
    is_t_test = formula.part("degrees_of_freedom", effect, size) is not None
    described = Description(
        name=method.name,
        title=method.title,
        formula=", by ".join(filter(None, [test, basis]))
        or f"the function {method.function.__name__}",
        hypothesis=method.hypothesis,
        effect=method.effect,
        scale=_scale(method),
        null=formula.endpoint.null,
        null_is_control=formula.endpoint.control == formula.endpoint.null,
        control=formula.endpoint.control,
        counted="evaluable patients" if formula.endpoint.withdrawal else "patients",
        columns={key: ExtraColumn(*column) for key, column in method.columns.items()},
        statistic="t" if is_t_test else "z",
        findings=_findings(formula),
        quiet=quiet_values(method),
    )
    return replace(described, groups=_SEQUENCES) if formula.endpoint.has_sequences else described


def wording(formula: Formula, effect: float, size: float, typed: Keys) -> Wording:
    method = formula.method
    test, basis = _test_and_basis(formula, effect, size)
    nulls = [
        *method.margins,
        *([method.null] if method.null in typed and not method.control else []),
    ]
    quiet = quiet_values(method)
    if method.control and method.effect not in typed:  # Then 0 only anchors a difference.
        quiet[method.control] = 0
    said = words.keys_worth_saying(typed, _phrases(method), quiet, map(str, nulls))
    return Wording(
        test=words.with_article(test) if test else f"the method “{method.title}”",
        basis=basis,
        claim=_claim(formula, typed),
        assumptions=[phrase(method, key, value) for key, value in said.items()],
        null=_stated_null(formula),
        randomisation=[_CROSSOVER] if formula.endpoint.has_sequences else (),
    )


def _claim(formula: Formula, typed: Keys) -> str:
    method, direction = formula.method, formula.direction
    if method.effect == "hazard_ratio":
        return words.hazard_ratio_claim(direction, formula.endpoint.null)
    for key, usual in method.margins.items():
        if typed.get(key, usual) != usual:
            allows_worse = (typed[key] < usual) == (direction == "upper")
            aim = "non-inferiority" if allows_worse else "superiority"
            margin = f"{in_prose(typed[key])}, the margin of {aim}"
            return words.claim_about(contrast_in_words(method, key), direction, margin)
    if not method.control:
        return words.claim_about(_scale(method), direction, _null(formula))
    return words.claim_about(f"{_scale(method)} in the experimental arm", direction, _null(formula))


def contrast_in_words(method: Method, margin: str) -> str:
    """What that key is a margin for."""
    if not method.control:
        return _scale(method)
    return f"{margin.removeprefix('null_')} of the experimental and control {_scale(method)}s"


def _stated_null(formula: Formula) -> str:
    endpoint, scale = formula.endpoint, _scale(formula.method)
    if endpoint.control == endpoint.null:
        return f"the two arms have the same {scale}"
    return f"the {scale} is {_null(formula)}"


def phrase(method: Method, key: str, value: object) -> str:
    if isinstance(value, list):
        text = series([in_prose(each) for each in value])
    else:
        text = (
            percent(value) if key == "withdrawal" and isinstance(value, float) else in_prose(value)
        )
    return words.template_for(key, _phrases(method)).format(text)


def _phrases(method: Method) -> words.Phrases:
    by_arm = {method.effect: "experimental", method.control: "control"} if method.control else {}
    own = {
        key: f"{words.template_for(_scale(method), {})} in the {arm} arm"
        for key, arm in by_arm.items()
    }
    return {**_PHRASES, **own, **method.phrases}


def _test_and_basis(formula: Formula, effect: float, size: float) -> tuple[str, str]:
    """A method names both, or only its formula, or neither."""
    named = formula.part("formula", effect, size)
    if isinstance(named, tuple) and len(named) == 2:
        return str(named[0]), str(named[1])
    return "", str(named or "")


def _scale(method: Method) -> str:
    return method.effect.replace("_", " ")


def _null(formula: Formula) -> str:
    endpoint = formula.endpoint
    if endpoint.control is None:
        return f"{endpoint.null:g}"
    if endpoint.control == endpoint.null:
        return "that of the control arm"
    return f"the margin, which is {endpoint.null:.6g} at {endpoint.control:g} in the control arm"


def _findings(formula: Formula) -> tuple[str, str]:
    method = formula.method
    if method.effect == "hazard_ratio" and method.favourable == "lower":
        return words.survival_findings(formula.endpoint.null)
    above = words.claim_about(_scale(method), "upper", _null(formula))
    below = words.claim_about(_scale(method), "lower", _null(formula))
    return (above, below) if method.favourable == "upper" else (below, above)
