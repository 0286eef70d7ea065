"""What the words in a data file say about an arm or an outcome. They are English."""

import re
from typing import Literal

from workbench.keys.values import squeezed

YES = ("1", "yes", "y", "true", "t")
NO = ("0", "no", "n", "false", "f")

_CONTROL = re.compile(
    r"0|no|false|(active|placebo|sham|historical)?(controls?|ctrl|comparator)|placebo|pbo|sham"
    r"|vehicle|none|untreated|observation|reference|soc|bsc"
    r"|(standard|usual|conventional|routine|(best)?supportive)(of)?(care)?|(care)?asusual"
)
_EXPERIMENTAL = re.compile(
    r"(active|experimental|investigational|new|study|test|trial)?(drug|intervention|vaccine)?"
    r"|treated|yes|true"
)
_FILLERS = {"arm", "group", "therapy", "treatment", "regimen", "only", "alone", "matching"}
_EVENT = re.compile(
    r"dead|die[ds]|death|deceased|expired|fatal|event|fail|relaps|progress|recur|occurr|uncensor"
)
_NO_EVENT = re.compile(r"alive|living|censor|surviv|lost|ongoing|withdr")
_NEGATIONS = {"no", "not", "non", "without", "free", "never"}
# These only qualify: "Non-fatal infarction", or "Progression-free survival event".
_ASIDE = re.compile(r"\bnon\W?(?!\W?event|\W?surviv)\w+|\w+\W+free survival(?=\W+event)")
_MISSING = re.compile(
    r"\b(unknown|unk|missing|refused|n/?a|unavailable|inapplicable|no (data|answer|record|date)"
    r"|(not|don.?t) (know|record|avail|applic|report|assess|collect|ascert|stat|done)\w*)\b"
)


def _words(text: str) -> list[str]:
    return re.findall(r"[^\W_]+", text.lower())


def _core(name: str) -> str:
    """An arm's name without the words that any arm's may have: "Control group" is control."""
    return "".join(word for word in _words(name) if word not in _FILLERS)


def is_control(name: str) -> bool:
    return bool(_CONTROL.fullmatch(_core(name)))


def is_experimental(name: str) -> bool:
    """ "Treatment" alone is the experimental arm, too."""
    return bool(_words(name)) and bool(_EXPERIMENTAL.fullmatch(_core(name)))


def mentions_placebo(name: str) -> bool:
    return "placebo" in name.lower()


def only_adds_placebo(name: str, other: str) -> bool:
    """Whether all else that this arm gets, the other gets too, as in an add-on trial."""
    rest = set(_words(name)) - {"placebo", "plus", "and", "with"} - _FILLERS
    return mentions_placebo(name) and rest <= set(_words(other))


def outcome_of(label: str, yes_is_event: bool) -> Literal["event", "censored"] | None:
    """None if the label says neither, or both."""
    if squeezed(label) in YES + NO:
        return "event" if (squeezed(label) in YES) == yes_is_event else "censored"
    words = _words(_ASIDE.sub(" ", label.lower()))
    names_event = any(_EVENT.match(word) for word in words)
    names_none = any(_NO_EVENT.match(word) for word in words)
    # "No death" is negated, and "Death without relapse" is not.
    first = next((place for place, word in enumerate(words) if _EVENT.match(word)), len(words))
    is_negated = bool(_NEGATIONS & {*words[:first], words[-1] if words else ""}) or "free" in words
    if names_event and names_none:  # "Alive without relapse", but not "Alive with relapse"
        return "censored" if is_negated else None
    if not (names_event or names_none):
        return None
    return "event" if names_event != is_negated else "censored"


def flags_no_event(name: str) -> bool:
    """Whether 1 in a column of this name would mean that there was no event, as in "alive"."""
    said = name.lower()
    is_free = re.search(r"free(?![a-z]|\W*surv)", said) and "status" not in said
    return bool(is_free or re.search(r"(?<!un)censor|cnsr|alive|survived", said))


def flags_control(name: str) -> bool:
    """The same, of being in the control arm, as in "placebo" or "is_control"."""
    words = [word for word in _words(name) if word not in ("is", "in", "on", "flag", "yn")]
    return is_control(" ".join(words)) and not set(words) & {*NO, "none"}


def means_missing(label: str) -> bool:
    return bool(_MISSING.search(label.lower()))
