"""`workbench new`, `workbench methods` and `workbench schema`."""

from typing import TYPE_CHECKING, Annotated

import typer

from workbench.cli.scenarios import Plugins, load_plugins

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
    from workbench.scenario import templates

    if template is not None:
        print(templates.template(template), end="")
        return
    print("Templates, for `workbench new TEMPLATE > trial.yaml`:")
    for question, names in templates.BY_QUESTION.items():
        print(f"\n{question}")
        for name in names:
            print(f"  {name:21}{templates.summary(name)}")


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
