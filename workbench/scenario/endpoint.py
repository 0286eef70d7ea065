"""The `endpoint` section, whichever its method."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, TypeAlias

from workbench.endpoints.formula.keys import FormulaKeys, keys_of
from workbench.endpoints.formula.method import BUILT_IN, REGISTERED
from workbench.endpoints.registry import find_method, method_names
from workbench.errors import quoted, refusal
from workbench.keys.section import as_mapping
from workbench.keys.values import squeezed

if TYPE_CHECKING:
    from workbench.endpoints.survival.keys import SurvivalKeys

EndpointKeys: TypeAlias = "FormulaKeys | SurvivalKeys"


def method_of(typed: Mapping[Any, Any]) -> str:
    name = typed.get("method")
    if name is None:
        raise refusal("endpoint.method", f"is needed; choose from {', '.join(method_names())}")
    if not isinstance(name, str):
        raise refusal("endpoint.method", f"{quoted(name)} must be the name of a method")
    known = [*BUILT_IN, *REGISTERED]
    alike = (each for each in known if squeezed(each) == squeezed(name))
    return name if name in known else next(alike, name.strip().lower().replace("_", "-"))


def section_of(method: str) -> "type[FormulaKeys] | type[SurvivalKeys]":
    if method != "survival":
        return keys_of(find_method(method))
    from workbench.endpoints.survival.keys import SurvivalKeys

    return SurvivalKeys


def read_endpoint(typed: Any) -> tuple[str, EndpointKeys]:
    given = as_mapping("endpoint", typed)
    method = method_of(given)
    return method, section_of(method).read(
        "endpoint", {key: given[key] for key in given if key != "method"}
    )
