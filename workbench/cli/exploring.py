"""`workbench explore`."""

from contextlib import suppress
from pathlib import Path
from typing import Annotated

import typer

from workbench.cli.scenarios import Plugins, load_plugins


def explore(
    file: Annotated[
        Path | None, typer.Argument(metavar="[FILE]", help="A scenario to start from.")
    ] = None,
    port: Annotated[
        int | None, typer.Option(metavar="N", min=0, max=65535, help="8642, or any that is free.")
    ] = None,
    no_browser: Annotated[
        bool, typer.Option("--no-browser", help="Only print the address.")
    ] = False,
    plugins: Plugins = None,
) -> None:
    """Explore a design in the browser. The file is never changed.

    \b
    Example:
      workbench explore trial.yaml
    """
    from workbench.explorer.server import serve

    load_plugins(plugins)  # A fault in one is then said here, and not on the page.
    with suppress(KeyboardInterrupt):
        serve(file, port, plugins or [], opens=not no_browser)
