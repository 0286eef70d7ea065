"""Which value is the control arm, and which an event. What the file says comes before a default."""

from collections.abc import Callable
from typing import NamedTuple

from workbench.core.errors import ScenarioError, quoted
from workbench.core.numerics import Flags
from workbench.keys.values import squeezed
from workbench.trial_data import vocabulary
from workbench.trial_data.cells import Levels
from workbench.trial_data.files.legends import legend_in
from workbench.trial_data.options import ColumnOptions, ReadingOptions, listed
from workbench.trial_data.vocabulary import NO, YES


class Arms(NamedTuple):
    control: int
    experimental: int
    warnings: list[str]


class Events(NamedTuple):
    codes: list[int]
    warnings: list[str]


def arms(column: Levels, rows: Flags, options: ReadingOptions) -> Arms:
    present = column.present(rows)
    control = _named_arm(column, options.get("control"), "--control")
    experimental = _named_arm(column, options.get("experimental"), "--experimental")
    if len(present) < 2:
        found = column.listed(present) or "it is empty in the rows that are left"
        raise ScenarioError(f"{column.column} has fewer than two arms: {found}")
    if control is not None and experimental is not None:
        if control == experimental:
            raise ScenarioError("--control and --experimental name the same arm")
        return Arms(control, experimental, [])
    if len(present) > 2:
        message = f"{column.column} has {len(present)} arms ({column.listed(present)})"
        raise ScenarioError(f"{message}; choose two with --control and --experimental")
    other = next(code for code in present if code not in (control, experimental))
    if control is not None:
        return Arms(control, other, [])
    if experimental is not None:
        return Arms(other, experimental, [])
    return _inferred_arms(column, *present)


def _named_arm(column: Levels, value: object, option: str) -> int | None:
    if value is None:
        return None
    first, *others = column.codes_of(value, option)
    if others:
        codes = " and ".join(column.values[code] for code in (first, *others))
        raise ScenarioError(f"{option}: {quoted(value)} is the label of {codes}; give the code")
    return first


def _inferred_arms(column: Levels, first: int, second: int) -> Arms:
    """By the first sign that fits one arm and not the other. A weak sign brings a warning."""
    name = {code: column.meanings[code] or column.values[code] for code in (first, second)}
    other = {first: second, second: first}
    is_flag = all(each.casefold() in YES + NO for each in name.values())
    if is_flag and any(map(vocabulary.flags_control, (column.column, column.description))):
        flagged = first if name[first].casefold() in YES else second
        warning = f"{name[flagged]} is taken as control, as {column.column} flags it; see --control"
        return Arms(flagged, other[flagged], [warning])
    signs: dict[str, Callable[[int], bool]] = {
        "": lambda code: (
            vocabulary.is_control(name[code])
            or vocabulary.only_adds_placebo(name[code], name[other[code]])
        ),
        "as the other arm is {other}": lambda code: vocabulary.is_experimental(name[other[code]]),
        "for the placebo in its name, but it may be an active arm": lambda code: (
            vocabulary.mentions_placebo(name[code])
        ),
        "as it is coded {value}": lambda code: vocabulary.is_control(column.values[code]),
        "as it sorts first": lambda code: code == first,
    }
    reason, control = next(
        (reason, first if fits(first) else second)
        for reason, fits in signs.items()
        if fits(first) != fits(second)
    )
    experimental = other[control]
    is_confirmed = vocabulary.is_control(column.values[control]) and vocabulary.is_experimental(
        name[experimental]
    )
    if not reason or is_confirmed:
        return Arms(control, experimental, [])
    reason = reason.format(other=name[experimental], value=column.values[control])
    warning = f"{name[control]} is taken as control, {reason}; see --control"
    return Arms(control, experimental, [warning])


def events(column: Levels, rows: Flags, options: ColumnOptions) -> Events:
    present = column.present(rows)
    if stated := listed(options.get("event_value")):
        named = [code for each in stated for code in column.codes_of(each, "--event-value")]
        found, warnings = list(dict.fromkeys(named)), []
    elif options.get("censor") is not None:
        found = _uncensored(column, present)
        warnings = _checked_against_labels(column, present, found, yes_is_event=False)
    else:
        found = _flagged(column, present)
        warnings = _checked_against_labels(column, present, found, yes_is_event=True)
        warnings += _may_flag_censoring(column, found)
    unknown = [
        f"{column.described(code)} in {column.column} is taken as censored"
        for code in present
        if code not in found and vocabulary.means_missing(column.described(code))
    ]
    return Events(found, warnings + unknown)


def _uncensored(column: Levels, present: list[int]) -> list[int]:
    """CDISC lets each reason for censoring have a positive code of its own."""
    words = {code: column.values[code].casefold() for code in present}
    has_zero = "0" in words.values()
    if not all(word in YES + NO or (has_zero and word.isdecimal()) for word in words.values()):
        message = f"{column.column} is coded {column.listed(present)}, not 0 and 1"
        raise ScenarioError(f"{message}; use --event with --event-value")
    return [code for code in present if words[code] in NO]


def _flagged(column: Levels, present: list[int]) -> list[int]:
    words = {code: column.values[code].casefold() for code in present}
    if not all(word in YES + NO for word in words.values()):
        message = f"{column.column} is coded {column.listed(present)}"
        raise ScenarioError(f"{message}; say which is an event with --event-value")
    if squeezed(column.column) == "cnsr":
        raise ScenarioError(
            f"1 in {column.column} means censored in CDISC; use --censor, or else --event-value 1"
        )
    return [code for code in present if words[code] in YES]


def _checked_against_labels(
    column: Levels, present: list[int], found: list[int], yes_is_event: bool
) -> list[str]:
    """Labels that contradict the usual coding are refused; those that do not confirm it, told."""
    labelled = [code for code in present if column.meanings[code]]
    said = {code: vocabulary.outcome_of(column.meanings[code], yes_is_event) for code in labelled}
    taken = {code: "event" if code in found else "censored" for code in labelled}
    legend = ", ".join(column.described(code) for code in labelled[:8])
    # A reason for censoring, such as "Adverse event", may sound like anything.
    judged = [code for code in labelled if column.values[code].casefold() in YES + NO]
    if not yes_is_event and any(said[code] == "event" for code in found if code in said):
        return []
    if any(said[code] not in (None, taken[code]) for code in judged):
        option = "--event-value" if yes_is_event else "--event and --event-value"
        raise ScenarioError(
            f"{column.column} is labelled {legend}, against the usual coding;"
            f" say which is an event with {option}"
        )
    if labelled and not any(said.values()):
        events = ", ".join(column.values[code] for code in found)
        message = f"{column.column} is labelled {legend}, and {events} is taken as an event"
        return [f"{message}; see --event-value"]
    return []


def _may_flag_censoring(column: Levels, found: list[int]) -> list[str]:
    # A legend in the name has been read already, and "alive" there is of the other code.
    names = [each for each in (column.column, column.description) if not legend_in(each)]
    is_confirmed = any(
        vocabulary.outcome_of(column.meanings[code], yes_is_event=False) == "event"
        for code in found
    )
    if is_confirmed or not any(map(vocabulary.flags_no_event, names)):
        return []
    message = f"{column.listed(found)} in {column.column} is taken as an event"
    return [f"{message}; if it means censored, use --censor"]
