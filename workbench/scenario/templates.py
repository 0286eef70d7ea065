"""The commented scenarios to start from, by the question that each answers."""

from importlib.resources import files

from workbench.core.errors import refusal
from workbench.keys.values import choice

BY_QUESTION = {
    "Does a measurement differ?": (
        *("two-means", "ancova", "repeated-measures", "crossover", "one-mean"),
    ),
    "Do more patients respond, or have fewer events?": (
        *("two-proportions", "ordinal", "two-rates", "vaccine", "one-proportion", "exact", "simon"),
    ),
    "Do patients live longer?": (
        *("survival", "sequential-survival", "stratified-survival", "logrank"),
    ),
    "Is it no worse, or the same?": ("non-inferiority", "bioequivalence"),
    "Are there several claims to make?": ("arms", "hypotheses", "co-primary"),
    "Are groups randomised, and not patients?": ("clusters", "stepped-wedge"),
    "When can the trial stop, or grow?": (
        "boundaries",
        "optimal",
        "bayesian",
        "reestimation",
        "blinded",
        "monitoring",
    ),
    "What if the formula, or a guess, is wrong?": ("repair", "what-if", "assurance", "sweep"),
}
NAMES = sorted(name for names in BY_QUESTION.values() for name in names)


def template(name: str) -> str:
    try:
        known = choice(name, NAMES, "a template")
    except ValueError as error:
        raise refusal("template", str(error)) from None
    return (files("workbench") / "templates" / f"{known}.yaml").read_text("utf-8")


def summary(name: str) -> str:
    return template(name).splitlines()[0].removeprefix("# ")
