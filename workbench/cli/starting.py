"""`workbench new`, `workbench methods` and `workbench schema`."""

from importlib.resources import files
from typing import TYPE_CHECKING, Annotated

import typer

from workbench.cli.scenarios import Plugins, load_plugins
from workbench.core.errors import refusal

if TYPE_CHECKING:
    from pydantic.fields import FieldInfo


def new(
    template: Annotated[str | None, typer.Argument(help="Leave it out to list them.")] = None,
) -> None:
    """Print a commented scenario to start from.

    \b
    Example:
      workbench new survival > trial.yaml
    """
    from workbench.keys.values import choice

    folder = files("workbench") / "templates"
    texts = {each.name.removesuffix(".yaml"): each.read_text("utf-8") for each in folder.iterdir()}
    if template is None:
        print("Templates, for `workbench new TEMPLATE > trial.yaml`:\n")
        for name, text in sorted(texts.items()):
            print(f"  {name:21}{text.splitlines()[0].removeprefix('# ')}")
        return
    try:
        print(texts[choice(template, sorted(texts), "a template")], end="")
    except ValueError as error:
        raise refusal("template", str(error)) from None


def methods(
    name: Annotated[str | None, typer.Argument(help="Show only this method.")] = None,
    plugins: Plugins = None,
) -> None:
    """List the methods and their keys.

    \b
    Example:
      workbench methods survival
    """
    from workbench.cli.console import show
    from workbench.contracts.registry import keys_of, method_names, method_of
    from workbench.report.blocks import Block, Facts, Heading

    load_plugins(plugins)
    blocks: list[Block] = []
    for method in [method_of({"method": name})] if name else method_names():
        section = keys_of(method)
        keys = [
            (field.alias or key, _described(field)) for key, field in section.model_fields.items()
        ]
        blocks += [Heading(f"{method}: {section.__doc__}"), Facts(keys)]
    show(blocks)


def _described(field: "FieldInfo") -> str:
    from workbench.report.formats import stated

    default = "" if field.default is None else f"(default {stated(field.default)})"
    return f"{field.description} {'(needed)' if field.is_required() else default}".strip()


def schema(plugins: Plugins = None) -> None:
    """Print a JSON Schema of the scenario, for editors.

    \b
    Example:
      workbench schema > scenario.schema.json
    """
    from workbench.cli.console import show_json
    from workbench.scenario.json_schema import json_schema

    load_plugins(plugins)
    show_json(json_schema())
