"""What a scenario assumes, without the keys that say nothing."""

from collections.abc import Iterator

from workbench.report.blocks import Block, Facts, Heading, Row, label, stated

_NO_EFFECT = {
    "accrual_at_start": 0,
    "allocation": 1,
    "continuity": False,
    "control_survival": 0,
    "dropout_hazard": 0,
    "futility": "none",
    "null_hazard_ratio": 1,
    "period": 1,
    "rounding": "up",
    "withdrawal": 0,
}


def has_effect(key: str, value: object) -> bool:
    return _NO_EFFECT.get(key) != value


def assumptions(scenario: Row) -> Iterator[Block]:
    design, swept = scenario.get("design", {}), scenario.get("sweep", {})
    hidden = {"method", "beta"} if "power" in design else {"method"}
    if design.get("futility") == "none" and not design.get("binding"):
        hidden.add("binding")
    if design.get("looks") == 1 and "design.looks" not in swept:
        hidden |= {"looks", "efficacy", "futility", "binding"}
    pairs = [
        (label(key), value)
        for section in ("design", "endpoint")
        for key, value in scenario.get(section, {}).items()
        if key not in hidden and f"{section}.{key}" not in swept and has_effect(key, value)
    ]
    truth = scenario.get("simulation", {}).get("truth") or {}
    pairs += [(label(f"true_{key}"), value) for key, value in truth.items()]
    yield Heading("Assumptions")
    yield Facts([(name, stated(value).strip("[]")) for name, value in pairs])
