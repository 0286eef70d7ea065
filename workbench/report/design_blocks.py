"""What the formula says of one row: sizes, boundaries, and how the trial is expected to run."""

from collections.abc import Iterator, Mapping
from typing import Any

from workbench.report.blocks import (
    NOTHING,
    Block,
    Facts,
    Heading,
    Paragraph,
    chance,
    count,
    fixed,
    label,
    measure,
    sentence_case,
    stated,
    table,
)
from workbench.scenario import notation

Row = Mapping[str, Any]


def assumptions(scenario: Row) -> Iterator[Block]:
    design, endpoint = scenario.get("design", {}), scenario.get("endpoint", {})
    swept = scenario.get("sweep", {})
    idle = {
        "accrual_at_start": 0,
        "dropout_hazard": 0,
        "null_hazard_ratio": 1,
        "period": 1,
        "withdrawal": 0,
        "continuity": False,
        "allocation": 1,
        "rounding": "up",
        "futility": "none",
    }
    hidden = {
        "method",
        *(["beta"] if "power" in design else []),
        *(["binding"] if design.get("futility") == "none" else []),
    }
    if design.get("looks") == 1 and "design.looks" not in swept:
        hidden |= {"looks", "efficacy", "futility", "binding"}
    pairs = [
        (label(key), stated(value).strip("[]"))
        for name, section in (("design", design), ("endpoint", endpoint))
        for key, value in section.items()
        if key not in hidden and f"{name}.{key}" not in swept and idle.get(key) != value
    ]
    truth = scenario.get("simulation", {}).get("truth", {})
    pairs += [
        (f"True {key.replace('_', ' ')}", stated(value).strip("[]")) for key, value in truth.items()
    ]
    yield Heading("Assumptions")
    yield Facts(pairs)


def design_blocks(design: Row, row: Row) -> Iterator[Block]:
    analytic, method = row["analytic"], row["method"]
    yield Heading(f"{method['title']}, by formula" if "name" in method else "Design")
    yield Facts(list(_headline(design, row)))
    if len(analytic["looks"]["information"]) > 1:
        yield Heading(f"Boundaries: {boundary_names(design)}")
        yield from _boundaries(design, row)
        yield Heading("Error spent, and the chance of stopping at each look")
        yield from _stopping(analytic)
    elif lacks_formula(row) is None:
        yield Paragraph(rule_in_words(design, row))
    if "exact" in row:
        yield from _exact(row)


def lacks_formula(row: Row) -> str | None:
    """The title of the primary test, if the analytic figures are those of another."""
    for key, test in row["analytic"].get("tests", {}).items():
        return row["method"]["tests"][key] if test["power"] is None else None
    return None


def boundary_names(design: Row) -> str:
    efficacy, futility = (notation.boundary(design[key]) for key in ("efficacy", "futility"))
    if efficacy.sets_both_bounds:
        return f"{efficacy.title} for efficacy and binding futility"
    kind = "binding futility" if design["binding"] else "nonbinding futility"
    named = [
        f"{each.title} for {use}"
        for each, use in ((efficacy, "efficacy"), (futility, kind))
        if each.name != "none"
    ]
    return ", and ".join(named) or "none before the last look"


def _headline(design: Row, row: Row) -> Iterator[tuple[str, str]]:
    analytic, method = row["analytic"], row["method"]
    is_sequential = len(analytic["looks"]["information"]) > 1

    def name(text: str, solved: str) -> str:
        return (
            f"{text} (solved for)"
            if analytic["solved_for"] == solved and not lacks_formula(row)
            else text
        )

    if "formula" in method:
        yield "Formula", method["formula"]
    if method.get("hypothesis"):
        yield "Hypothesis", method["hypothesis"]
    if "n" in analytic:
        arms = (
            f" ({count(analytic['n1'])} control, {count(analytic['n2'])} experimental)"
            if "n1" in analytic
            else ""
        )
        yield (
            name("Patients at most" if is_sequential else "Patients", "size"),
            count(analytic["n"]) + arms,
        )
    if "events" in analytic:
        yield (
            "Events",
            f"{count(analytic['events'])} (probability {chance(analytic['event_probability'])} per patient)",
        )
    if "duration" in analytic:
        yield (
            name("Duration", "duration"),
            f"{measure(analytic['duration'])}, with accrual for {measure(analytic['accrual_duration'])}",
        )
    if not isinstance(analytic["effect"], list | dict):
        yield name(label(method["effect"]), "effect"), measure(analytic["effect"])
    yield "Type I error", f"{chance(analytic['alpha'])}, {sidedness(design, analytic)}"
    yield (
        name("Power, log-rank" if lacks_formula(row) else "Power", "power"),
        fixed(analytic["power"]),
    )
    for key, test in list(analytic.get("tests", {}).items())[1:]:
        if test["power"] is not None and not (lacks_formula(row) and key == "logrank"):
            yield f"Power, {method['tests'][key]}", fixed(test["power"])
    if is_sequential:
        sizes = [
            f"{count(analytic[key])} {unit}"
            for key, unit in (("n_fixed", "patients"), ("events_fixed", "events"))
            if analytic.get(key)
        ]
        yield (
            "Information ratio",
            fixed(analytic["information_ratio"])
            + (f" (one look needs {', '.join(sizes)})" if sizes else ""),
        )
    for key, value in analytic.get("extra", {}).items():
        yield method["columns"][key]["label"], extra_figure(value, method["columns"][key])


def extra_figure(value: float | None, column: Row) -> str:
    return NOTHING if value is None else format(value, column["format"])


def sidedness(design: Row, analytic: Row) -> str:
    return "two-sided" if design["sides"] == 2 else f"one-sided ({analytic['direction']})"


def _boundaries(design: Row, row: Row) -> Iterator[Block]:
    looks, scale = row["analytic"]["looks"], row["method"]["scale"]
    columns = {
        "Look": look_numbers(looks["information"]),
        "Info. fraction": [
            fixed(each, 4 if each != 1 and each > 0.999 else 3) for each in looks["information"]
        ],
        "n": [count(each) for each in looks.get("n", [])],
        "Events": [count(each) for each in looks.get("events", [])],
        "Time": [measure(each) for each in looks.get("time", [])],
    }
    bounds: list[dict[str, list[str]]] = []
    for name in ("efficacy", "futility"):
        bound = {
            f"{label(name)} z": [fixed(each) for each in looks[name]],
            f"{label(name)} p": [chance(each) for each in looks[f"{name}_p"]],
        }
        if scale and scale != "drift":
            bound[f"{label(name)} {scale}"] = [measure(each) for each in looks[f"{name}_effect"]]
        bounds += [bound] if any(each is not None for each in looks[name]) else []
    yield table(columns | bounds[0])
    for bound in bounds[1:]:
        yield table({"Look": columns["Look"]} | bound)
    yield Paragraph(rule_in_words(design, row))


def look_numbers(looks: list[Any]) -> list[str]:
    return [str(look + 1) for look in range(len(looks))]


def rule_in_words(design: Row, row: Row) -> str:
    analytic, scale = row["analytic"], row["method"]["scale"]
    looks, statistic = analytic["looks"], "|z|" if design["sides"] == 2 else "z"
    beyond, short = (
        ("at least", "below") if analytic["direction"] == "upper" else ("at most", "above")
    )
    effect, opposite = (
        looks["efficacy_effect"][-1],
        looks.get("efficacy_effect_opposite", [None])[-1],
    )
    on_scale = bool(scale and scale != "drift" and effect is not None)
    if len(looks["information"]) == 1:
        other = f" or {short} {measure(opposite)}" if opposite is not None else ""
        words = f": an observed {scale} of {beyond} {measure(effect)}{other}" if on_scale else ""
        return f"Reject the null hypothesis if p is at most {chance(looks['efficacy_p'][0])} ({statistic} at least {fixed(looks['efficacy'][0])}){words}."
    rule = f"Stop and reject the null hypothesis when {statistic} reaches the efficacy bound"
    if on_scale:
        rule += f", that is, when the observed {scale} is {beyond} the value shown"
        rule += " or as far out on the other side" if design["sides"] == 2 else ""
    if any(each is not None for each in looks["futility"][:-1]):
        rule += f". Stop for futility when {statistic} is below the futility bound"
        rule += f" (the {scale} is {short} its value)" if on_scale and design["sides"] == 1 else ""
    if "t test" in row["method"].get("formula", ""):
        rule += ". A t statistic meets the bounds through its p-value"
    return rule + "."


def _stopping(analytic: Row) -> Iterator[Block]:
    looks, stopping = analytic["looks"], analytic["stopping"]
    columns = {
        "Look": look_numbers(looks["information"]),
        "Alpha spent": [chance(each) for each in looks["alpha_spent"]],
        "Beta spent": [chance(each) for each in looks["beta_spent"]],
    }
    for hypothesis in ("h0", "h1"):
        columns[f"Reject, {hypothesis.upper()}"] = [
            fixed(each) for each in stopping[hypothesis]["efficacy"]
        ]
        columns[f"Accept, {hypothesis.upper()}"] = [
            fixed(each) for each in stopping[hypothesis]["futility"]
        ]
    yield table(columns)
    amounts = {
        "n": "patients",
        "events": "events",
        "duration": "duration",
        "information": "information (one look = 1)",
    }
    expected = {
        words: analytic[f"expected_{key}"]
        for key, words in amounts.items()
        if f"expected_{key}" in analytic
    }

    def shown(key: str) -> list[str]:
        return [
            fixed(each.get(key), 2) if words in ("patients", "events") else measure(each.get(key))
            for words, each in expected.items()
        ]

    yield table(
        {
            "Expected": [sentence_case(each) for each in expected],
            "Null (H0)": shown("h0"),
            "Alternative (H1)": shown("h1"),
            "Worst case": shown("max"),
        },
        text=["Expected"],
    )
    if stata := analytic.get("expected_events_stata") or analytic.get("expected_n_stata"):
        yield Paragraph(
            f"Stata prints {fixed(stata['h0'], 2)} and {fixed(stata['h1'], 2)}: with nonbinding futility"
            " its stopping probabilities add to more than 1."
        )


def _exact(row: Row) -> Iterator[Block]:
    exact, looks = row["exact"], row["exact"]["looks"]
    yield Heading(
        "Exact, from every possible count of responders"
        + " (calibrated bounds)" * ("calibration" in row)
    )
    pairs = [
        ("Type I error", f"{chance(exact['alpha'])} (nominal {chance(row['analytic']['alpha'])})"),
        ("Power", fixed(exact["power"])),
    ]
    if len(looks["n"]) > 1:
        pairs.append(
            (
                "Expected patients",
                f"{fixed(exact['expected_n']['h0'], 2)} under H0, {fixed(exact['expected_n']['h1'], 2)} under H1",
            )
        )
    yield Facts(pairs)
    spans = zip(looks["futility_from"], looks["futility_to"], strict=True)
    yield table(
        {
            "Look": look_numbers(looks["n"]),
            "n": [count(each) for each in looks["n"]],
            "Reject with at least": [count(each) for each in looks["reject_at_least"]],
            "Reject with at most": [count(each) for each in looks["reject_at_most"]],
            "Accept with": [
                NOTHING if first is None else f"{first} to {last}" for first, last in spans
            ],
        }
    )
