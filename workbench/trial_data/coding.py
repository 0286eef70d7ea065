"""Which value is the control arm, and which an event."""

from workbench.errors import ScenarioError
from workbench.numerics import Flags
from workbench.scenario.values import squeezed
from workbench.trial_data.cells import Levels
from workbench.trial_data.options import ReadingOptions, listed

_YES = ("1", "yes", "y", "true", "t")
_NO = ("0", "no", "n", "false", "f")
_CONTROL_WORDS = (
    "0",
    "no",
    "false",
    "control",
    "ctrl",
    "placebo",
    "pbo",
    "standard",
    "soc",
    "none",
    "untreated",
    "observation",
    "usualcare",
    "standardcare",
    "standardofcare",
    "sham",
)


def arms(
    column: Levels, rows: Flags, options: ReadingOptions, warnings: list[str]
) -> tuple[int, int]:
    """The codes of the control and the experimental arm."""
    present = column.present(rows)
    control, experimental = (
        None if value is None else column.code(value, option)
        for option, value in (
            ("--control", options.get("control")),
            ("--experimental", options.get("experimental")),
        )
    )
    if len(present) < 2:
        found = column.listed(present) or "no rows are left"
        raise ScenarioError(f"{column.column} has fewer than two arms: {found}")
    if control is not None and experimental is not None:
        if control == experimental:
            raise ScenarioError("--control and --experimental name the same arm")
        return control, experimental
    if len(present) > 2:
        message = f"{column.column} has {len(present)} arms ({column.listed(present)})"
        raise ScenarioError(f"{message}; choose two with --control and --experimental")
    if control is None and experimental is None:
        for names in (column.labels, column.values):
            named = [code for code in present if _names_control(names[code])]
            control = named[0] if control is None and len(named) == 1 else control
        if control is None:
            control = present[0]
            warnings.append(
                f"{column.labels[control]} is taken as control, as it sorts first; see --control"
            )
    other = next(code for code in present if code not in (control, experimental))
    return other if control is None else control, other if experimental is None else experimental


def _names_control(value: str) -> bool:
    return squeezed(value) in _CONTROL_WORDS or "placebo" in value.lower()


def events(column: Levels, rows: Flags, options: ReadingOptions, warnings: list[str]) -> list[int]:
    """The codes that are events."""
    if stated := listed(options.get("event_value")):
        return list(dict.fromkeys(column.code(each, "--event-value") for each in stated))
    present = column.present(rows)
    words = {code: column.values[code].casefold() for code in present}
    coding = f"{column.column} is coded {column.listed(present)}"
    if options.get("censor") is not None:
        # CDISC lets each reason for censoring have a positive code of its own.
        has_zero = "0" in words.values()
        if not all(
            word in _YES + _NO or (has_zero and word.isdecimal()) for word in words.values()
        ):
            raise ScenarioError(f"{coding}, not 0 and 1; use --event with --event-value")
        return [code for code in present if words[code] in _NO]
    if not all(word in _YES + _NO for word in words.values()):
        raise ScenarioError(f"{coding}; say which is an event with --event-value")
    if squeezed(column.column) == "cnsr":
        raise ScenarioError(
            f"1 in {column.column} means censored in CDISC; use --censor, or else --event-value 1"
        )
    found = [code for code in present if words[code] in _YES]
    if any(
        squeezed(name).startswith("censor")
        for name in (column.column, *(column.labels[code] for code in found))
    ):
        warnings.append(
            f"{column.listed(found)} in {column.column} is taken as an event;"
            " if it means censored, use --censor"
        )
    return found
