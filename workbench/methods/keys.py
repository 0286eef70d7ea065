"""The `endpoint` section of any method that is a function: its keys are the parameters."""

import inspect
import typing
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cache, partial
from types import UnionType
from typing import Annotated, Any, ClassVar, Literal, Union, get_args, get_origin

from annotated_types import Ge, Gt, Le, Lt
from pydantic import Field, PlainValidator, create_model

from workbench.contracts.endpoint import BELONGS_TO_DESIGN, EndpointKeys
from workbench.core.errors import quoted, refusal
from workbench.core.plain import Keys
from workbench.keys import values
from workbench.keys.section import FLAG, TEXT, Numbers, one_of, read_by, refuse_any
from workbench.keys.values import ANY_NUMBER, POSITIVE, PROBABILITY, Within
from workbench.methods.endpoint import FormulaEndpoint
from workbench.methods.enumerated import EnumeratedEndpoint
from workbench.methods.equivalence import EquivalenceEndpoint
from workbench.methods.method import Method, call, parameters_of

_SCALES = {"difference": ANY_NUMBER, "ratio": POSITIVE, "proportion": PROBABILITY}
_LIMITS = {Gt: ("above", "gt"), Ge: ("at_least", "ge"), Lt: ("below", "lt"), Le: ("at_most", "le")}


class FormulaKeys(EndpointKeys):
    described: ClassVar[Method]

    def endpoint(self, has_power: bool = False, has_size: bool = False) -> FormulaEndpoint:
        method, given = self.described, self._given
        others = {key: given[key] for key in method.keys if key != method.effect}
        effect, limits = given[method.effect], self._limits
        others |= {key: pair[0] for key, pair in limits.items()}
        for key, convert in method.alternatives.items():
            if given[key] is not None:
                arguments = {name: given[name] for name in parameters_of(convert)}
                try:
                    effect = _range_of(method, method.effect)(float(convert(**arguments)))
                except Exception as error:  # The conversion may be a user's own.
                    message = f"{quoted(given[key])} gives no valid {method.effect}: {error}"
                    raise refusal(f"endpoint.{key}", message) from None
        events = given.get("events")
        solves_effect = has_power and (has_size or events)
        default = parameters_of(method.function)[method.effect].default
        if effect is None and not solves_effect and isinstance(default, int | float):
            effect = float(default)
        if "faults" in method.parts:
            faults = call(method.name, method.parts["faults"], others | {method.effect: effect})
            refuse_any(faults or (), "endpoint")
        withdrawal = given["withdrawal"] if method.leaves_withdrawal else 0.0
        factor = given["design_effect"] if method.takes_design_effect else None
        stated = FormulaEndpoint(method, others, effect, events, withdrawal, factor or 1.0)
        for key, (_, upper) in limits.items():
            return EquivalenceEndpoint.of(stated, key, upper, bool(solves_effect))
        return EnumeratedEndpoint.of(stated) if method.says("enumerated", others) else stated

    @property
    def _limits(self) -> dict[str, list[float]]:
        """By any margin that has two values."""
        method, given = self.described, self._given
        margins = method.margins if method.traits.takes_limits else ()
        return {key: given[key] for key in margins if isinstance(given[key], list)}

    def as_typed(self) -> dict[str, Any]:
        """A default gives way to its rival."""
        given = {name.removeprefix("key_") for name in self.model_fields_set}
        unsaid = {first for first, second in self.described.traits.rivals if second in given}
        return {key: value for key, value in super().as_typed().items() if key not in unsaid}

    @classmethod
    def with_truth(cls, assumed: Keys, truth: Keys) -> dict[str, Any]:
        for key in cls.described.traits.switches:
            if truth.get(key) and not assumed.get(key):
                raise refusal(f"endpoint.{key}", "would change the test, since the design has none")
        return super().with_truth(assumed, truth)

    @property
    def is_exact(self) -> bool:
        return self.described.says("exact", self._given)

    @property
    def states_size(self) -> bool:
        return bool(self._given.get("events"))

    @property
    def arm_keys(self) -> Sequence[str]:
        return self.rivals[0]

    @property
    def _given(self) -> dict[str, Any]:
        return {str(type(self).model_fields[name].alias): value for name, value in self}

    def why_fixed(self, key: str) -> str | None:
        method, typed = self.described, self.as_typed()
        is_null = key == method.null and (method.samples == 1 or method.events)
        is_margin = is_null or key in method.margins
        if (
            is_margin
            or key in ("events", *method.traits.fixed)
            or isinstance(typed[key], bool | str)
        ):
            return BELONGS_TO_DESIGN
        converters = [each for name, each in method.alternatives.items() if name in typed]
        drawn = method.drawn_keys or method.keys  # With no trials, only its formula is asked.
        if key in (*drawn, "design_effect") or any(
            key in parameters_of(each) for each in converters
        ):
            return None
        return f"does not enter the data that {method.name} draws"


@cache
def keys_of(method: Method) -> type[FormulaKeys]:
    parameters = parameters_of(method.function)
    fields: dict[str, Any] = {}
    for key in [method.effect, *method.alternatives, *method.keys]:
        default = parameters[key].default if key in parameters and key != method.effect else None
        described = [each for each in _hints(method, key) if isinstance(each, str)]
        if key in method.alternatives:
            others = " and ".join(
                each for each in parameters_of(method.alternatives[key]) if each != key
            )
            described = [
                f"In place of {method.effect}{others and f': the effect against {others}'}"
            ]
        field = Field(
            ... if default is inspect.Parameter.empty else default,
            alias=key,
            description=described[0] if described else "",
        )
        # A user's key may be any word, even one that pydantic reserves, such as `schema`.
        fields[f"key_{key}"] = Annotated[Any, _reader(method, key, default)], field
    if method.leaves_withdrawal:
        field = Field(0, alias="withdrawal", description="Share of patients who give no outcome")
        fields["key_withdrawal"] = Annotated[Any, read_by(values.SHARE_LOST)], field
    if method.takes_design_effect:
        field = Field(None, alias="design_effect", description="A stated factor on the variance")
        fields["key_design_effect"] = Annotated[Any, read_by(values.DESIGN_EFFECT)], field
    if method.events:
        field = Field(None, alias="events", description="The size, in place of design.n")
        fields["key_events"] = Annotated[Any, read_by(values.EVENTS)], field
    model: type[FormulaKeys] = create_model(
        method.name, __base__=FormulaKeys, __doc__=method.title, **fields
    )
    model.described = method
    model.rivals = (method.effect, *method.alternatives), *method.traits.rivals
    return model


def _reader(method: Method, key: str, default: object) -> PlainValidator:
    """By the parameter's annotation or, if it has none, by its default."""
    hints = list(_hints(method, key))
    for hint in hints:
        if get_origin(hint) is Literal and all(isinstance(each, str) for each in get_args(hint)):
            return one_of(*get_args(hint))
    kinds = [get_origin(hint) or hint for hint in hints] or [type(default)]
    if bool in kinds:
        return FLAG
    if str in kinds:
        return TEXT
    if list in kinds or tuple in kinds:
        return read_by(values.numbers, Numbers)
    number = replace(_range_of(method, key), whole=int in hints and float not in hints)
    if method.traits.takes_limits and key in method.margins:
        return read_by(partial(values.one_or_two, each=number), Numbers)
    return read_by(number)


def _range_of(method: Method, key: str) -> Within:
    allowed = _SCALES[method.scale] if key in (method.effect, method.null) else ANY_NUMBER
    if key == "withdrawal" and method.events:
        allowed = values.SHARE_LOST
    for hint in _hints(method, key):
        if type(hint) in _LIMITS:
            ours, theirs = _LIMITS[type(hint)]
            allowed = replace(allowed, **{ours: getattr(hint, theirs)})
    if method.scale == "proportion" and (allowed.at_least, allowed.at_most) == (0, 1):
        return replace(allowed, above=None, below=None)  # It says that it can take 0 and 1.
    return allowed


def _hints(method: Method, key: str) -> Iterator[Any]:
    """A parameter's types, limits and description, out of their wrappers."""

    def unwrapped(hint: object) -> Iterator[Any]:
        if get_origin(hint) in (Annotated, Union, UnionType):
            for each in get_args(hint):
                yield from unwrapped(each)
        else:
            yield hint

    annotations = _annotations(method)
    return unwrapped(annotations[key]) if key in annotations else iter(())


@cache
def _annotations(method: Method) -> dict[str, Any]:
    try:
        return typing.get_type_hints(method.function, include_extras=True)
    except (NameError, TypeError, SyntaxError) as error:
        raise refusal(
            "endpoint.method", f"{method.name} has an annotation that cannot be read: {error}"
        ) from None
