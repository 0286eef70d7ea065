"""What all sections of a scenario share: validation that reports every problem in plain words."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Annotated, Any, ClassVar, Self

from pydantic import BaseModel, ConfigDict, Field, PlainValidator, ValidationError

from workbench.core.errors import Problem, ScenarioError, problems_of, quoted, refusal
from workbench.core.plain import as_typed
from workbench.keys import values
from workbench.keys.hints import hint
from workbench.keys.names import join, key_of, name_of

UNKNOWN_KEY = "is not a key"

# What an editor should accept. Text stands for the many ways of typing a number or a list.
Number = float | str
Numbers = float | str | list[float | str]
Piecewise = float | str | list[float | str] | dict[str, float | str]


def read_by(reader: Callable[[Any], Any], typed_as: Any = Number) -> PlainValidator:
    return PlainValidator(lambda value: reader(value), json_schema_input_type=typed_as)


def one_of(*options: str) -> PlainValidator:
    what = " or ".join([", ".join(options[:-1]), options[-1]]).removeprefix(" or ")
    return read_by(lambda value: values.choice(value, options, what), text_such_as(options))


def text_such_as(examples: Iterable[str]) -> Any:
    """What an editor should offer. Other spellings are taken too."""
    return Annotated[str, Field(examples=list(examples))]


FLAG = read_by(values.flag, bool | str)
TEXT = read_by(values.text, str | float)


class Section(BaseModel):
    model_config = ConfigDict(
        extra="forbid", frozen=True, defer_build=True, arbitrary_types_allowed=True
    )

    # Each entry lists keys that say the same thing in different ways.
    rivals: ClassVar[Sequence[Sequence[str]]] = ()
    # The same, for keys that may stand together if they agree.
    restatements: ClassVar[Sequence[Sequence[str]]] = ()
    # Keys that do nothing unless the scenario has another, which is given as a dotted key.
    goes_with: ClassVar[Mapping[str, str]] = {}
    # Keys that most scenarios state, which a form shows first. None is all of them.
    usual: ClassVar[Sequence[str] | None] = None
    # Keys that belong to other kinds of scenario, each with what to say of it.
    elsewhere: ClassVar[Mapping[str, str]] = {}

    @classmethod
    def known_keys(cls) -> list[str]:
        return [field.alias or name for name, field in cls.model_fields.items()]

    @classmethod
    def read(cls, path: str, typed: object) -> Self:
        """A key set to null counts as absent."""
        given = {
            str(key): value for key, value in as_mapping(path, typed).items() if value is not None
        }
        problems = []
        for group in cls.rivals:
            present = [key for key in given if key in group]
            for key in present[1:]:
                message = f"contradicts {present[0]}; give one or the other"
                problems.append(Problem(message, join(path, key)))
        try:
            section = cls.model_validate(given)
        except ValidationError as error:
            for each in error.errors(include_url=False):
                cause = each.get("ctx", {}).get("error")
                if isinstance(cause, ScenarioError):  # from a section within this one
                    problems += problems_of(cause)
                else:
                    problems.append(cls._problem(path, each))
        if problems:
            raise ScenarioError(*problems)
        return section

    @classmethod
    def overlaid(cls, base: Mapping[Any, Any], changes: Mapping[Any, Any]) -> dict[Any, Any]:
        """`base` with these changes. A key displaces its rivals, and None removes it."""
        given = {key for key, value in changes.items() if value is not None}
        displaced = {
            key for group in (*cls.rivals, *cls.restatements) if given & set(group) for key in group
        }
        kept = {key: value for key, value in base.items() if key not in displaced}
        return {key: value for key, value in {**kept, **changes}.items() if value is not None}

    def as_typed(self) -> dict[str, Any]:
        """Every key that has a value, defaults included, in the form of a scenario."""
        fields = type(self).model_fields
        typed: dict[str, Any] = as_typed(
            {
                fields[name].alias or name: self._typed(value)
                for name, value in self
                if value is not None
            }
        )
        return typed

    def _typed(self, value: object) -> Any:
        if isinstance(value, Mapping):
            return {
                key: each.as_typed() if isinstance(each, Section) else each
                for key, each in value.items()
            }
        return value

    @classmethod
    def _problem(cls, path: str, error: Any) -> Problem:
        key = str(error["loc"][0])
        if error["type"] == "extra_forbidden":
            message = f"{UNKNOWN_KEY} here; {cls._nearest(key)}"
        elif error["type"] == "missing":
            message = "is needed"
        else:
            message = str(error.get("ctx", {}).get("error", error["msg"]))
        return Problem(message, join(path, key))

    @classmethod
    def _nearest(cls, key: str) -> str:
        return cls.elsewhere.get(key) or hint(key, cls.known_keys())


def named(section: type[Section], path: str, most: int) -> PlainValidator:
    """Sections under names that the user chooses, which are kept as they were written."""

    def read(typed: object) -> dict[str, Section]:
        given, problems, found = as_mapping(path, typed), Problems(), {}
        if not 1 <= len(given) <= most:
            raise ValueError(f"must have from 1 to {most} entries")
        for key, keys in given.items():
            with problems.gathered():
                inner = {
                    key_of(each): value for each, value in as_mapping(join(path, key), keys).items()
                }
                found[values.text(name_of(key))] = section.read(join(path, key), inner)
        problems.raise_any()
        return found

    return read_by(read, dict[str, section])  # type: ignore[valid-type]


def as_mapping(path: str, typed: object) -> Mapping[Any, Any]:
    if typed is not None and not isinstance(typed, Mapping):
        raise refusal(
            path, f"{quoted(typed)} must be lines of `key: value`, with a space after each colon"
        )
    return typed or {}


class Problems(list[Problem]):
    """Gathers the problems of independent steps, so that they are reported together."""

    @contextmanager
    def gathered(self) -> Iterator[None]:
        try:
            yield
        except ScenarioError as error:
            self.extend(problems_of(error))

    def note(self, key: str, message: str) -> None:
        self.append(Problem(message, key))

    def raise_any(self) -> None:
        if self:
            raise ScenarioError(*self)


def refuse_any(faults: Iterable[tuple[str, str]], path: str = "") -> None:
    """Each fault is a key under `path`, and what is wrong with it."""
    Problems(Problem(words, join(path, key)) for key, words in faults).raise_any()
