"""A JSON Schema of the scenario, for editors."""

import copy
from functools import cache
from typing import Any

from workbench.contracts.layout import LAYOUTS
from workbench.contracts.registry import keys_of, method_names
from workbench.designs.registry import kinds
from workbench.keys.section import Section
from workbench.scenario.whole import TopKeys
from workbench.simulation.keys import SimulationKeys


def json_schema() -> dict[str, Any]:
    schema = {"$schema": "https://json-schema.org/draft/2020-12/schema", **_own(TopKeys)}
    properties = schema["properties"]
    properties["simulation"] = _own(SimulationKeys)
    properties |= {name: schema_of(keys()) for name, keys in LAYOUTS.items()}
    for kind in kinds():
        for name, section in kind.sections.items():
            others, own = properties[name].get("properties", {}), schema_of(section)
            properties[name] = own | {"properties": _joined(others, own["properties"])}
        for name, section in kind.named_sections.items():
            properties[name] = {"type": "object", "additionalProperties": schema_of(section)}
    properties["design"]["type"] = ["object", "null"]
    properties["simulation"]["type"] = ["object", "boolean", "null"]
    properties["endpoint"] = {
        "type": "object",
        "required": ["method"],
        "properties": {"method": {"type": "string", "examples": method_names()}},
        "allOf": [_for_method(name) for name in method_names()],
    }
    for key in ("what_if", "prior", "sweep", "expect"):
        properties[key]["type"] = ["object", "null"]
    return schema


def _joined(first: dict[str, Any], second: dict[str, Any]) -> dict[str, Any]:
    """The keys of two kinds of design. One that they type differently may be typed either way."""
    joined = first | second
    for key in first.keys() & second.keys():
        if "properties" in first[key] and "properties" in second[key]:
            inner = _joined(first[key]["properties"], second[key]["properties"])
            joined[key] = first[key] | {"properties": inner}
        elif first[key].get("anyOf") != second[key].get("anyOf"):
            joined[key] = second[key] | {"anyOf": [first[key], second[key]]}
    return joined


def _for_method(name: str) -> dict[str, Any]:
    keys = _own(keys_of(name))
    keys["properties"]["method"] = True
    return {"if": {"properties": {"method": {"const": name}}}, "then": keys}


def _own(section: type[Section]) -> dict[str, Any]:
    return copy.deepcopy(schema_of(section))


@cache
def schema_of(section: type[Section]) -> dict[str, Any]:
    schema = section.model_json_schema()
    inner = schema.pop("$defs", {})
    for key in schema["properties"].values():
        entries = key.get("additionalProperties")
        if isinstance(entries, dict) and (reference := entries.get("$ref")):
            key["additionalProperties"] = _tidied(inner[reference.rpartition("/")[2]])
        if reference := key.pop("$ref", None):
            key.update(_tidied(inner[reference.rpartition("/")[2]]))
    return _tidied(schema)


def _tidied(schema: dict[str, Any]) -> dict[str, Any]:
    """No key is required, since a sweep may supply it."""
    for key in schema["properties"].values():
        key.pop("title", None)
        if key.get("default", "") is None:
            del key["default"]
    return {key: value for key, value in schema.items() if key not in ("title", "required")}
