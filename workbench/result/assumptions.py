"""What a scenario assumes, without the keys that say nothing."""

from collections import ChainMap
from collections.abc import Iterator

from workbench.contracts.layout import LAYOUTS
from workbench.core.plain import Keys
from workbench.designs.registry import OWN_SECTIONS
from workbench.report.blocks import Block, Facts, Heading
from workbench.report.formats import label, stated
from workbench.result.stored import Parsed

_QUIET = {"allocation": 1, "futility": "none", "rounding": "up"}


def assumptions(result: Parsed) -> Iterator[Block]:
    scenario = result.scenario if result.swept else result.rows[0].scenario
    of_methods = (dict(row.method.quiet) for row in result.rows)
    quiet: dict[str, Keys] = {"design": _QUIET, "endpoint": ChainMap(*of_methods)}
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
        if key not in hidden
        and f"{section}.{key}" not in swept
        and quiet[section].get(key) != value
    ]
    pairs += [
        (label(key), scenario[key])
        for key in (*OWN_SECTIONS, "prior")
        if key in scenario and key not in swept
    ]
    pairs += [
        (label(f"{section}: {key}"), value)
        for section in LAYOUTS
        for key, value in scenario.get(section, {}).items()
        if f"{section}.{key}" not in swept and quiet["endpoint"].get(f"{section}.{key}") != value
    ]
    truth = scenario.get("simulation", {}).get("truth") or {}
    pairs += [(label(f"true_{key}"), value) for key, value in truth.items()]
    yield Heading("Assumptions", pictures=["survival", "prior", "assurance"])
    yield Facts([line for name, value in pairs for line in _lines(name, value)])


def _lines(name: str, value: object) -> list[tuple[str, str]]:
    """Named sections, such as strata, get a line each."""
    if isinstance(value, dict) and all(isinstance(each, dict) for each in value.values()):
        return [(f"{name}: {entry}", stated(keys)[1:-1]) for entry, keys in value.items()]
    return [(name, stated(value)[1:-1] if isinstance(value, list) else stated(value))]
