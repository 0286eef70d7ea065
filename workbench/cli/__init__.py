"""The `workbench` command. Each command imports what it needs only when it runs."""

import atexit
import gc
import io
import os
import sys
from typing import Annotated

import typer

import workbench
from workbench.cli import data, exploring, scenarios, starting
from workbench.core.errors import ScenarioError
from workbench.core.notices import notify

NOT_DONE = 2

app = typer.Typer(
    no_args_is_help=True,
    add_completion=False,
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"]},
)
for command in (
    scenarios.run,
    exploring.explore,
    scenarios.verify,
    data.analyze,
    data.forecast,
    data.capture,
    starting.new,
    starting.methods,
    starting.schema,
):
    app.command()(command)


def _print_version(wanted: bool) -> None:
    if wanted:
        print(f"trial-workbench {workbench.__version__}")
        raise typer.Exit


@app.callback()
def _workbench(
    _: Annotated[
        bool,
        typer.Option(
            "--version", callback=_print_version, is_eager=True, help="Print the version."
        ),
    ] = False,
) -> None:
    """Design clinical trials, and check by simulation that the designs do what they claim.

    \b
    Examples:
      workbench new survival > trial.yaml
      workbench run trial.yaml --out results
      workbench explore trial.yaml
      workbench run --set design.looks=3 --set design.efficacy=pocock
      workbench analyze trial.csv --time months --event died --arm group

    Exit status: 0 done, 1 verify found a failure, 2 bad input or an unfinished run.
    """


def main() -> None:
    # The arrays are small, so threads of the linear algebra library would only get in the way.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # Imports make many objects and little garbage; looking for it would slow start-up and exit.
    gc.set_threshold(200_000)
    atexit.register(gc.freeze)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding=None if stream.isatty() else "utf-8", errors="replace")
    try:
        try:
            app(prog_name="workbench")
        finally:
            sys.stdout.flush()
    except ScenarioError as error:
        from workbench.cli.console import complain

        complain(error)
        sys.exit(NOT_DONE)
    except OSError as error:
        notify(
            f"error: {error.filename or 'the output cannot be written'}: {error.strerror or error}"
        )
        # Python would try to write the rest again on its way out, and complain again.
        sys.stdout = io.StringIO()
        sys.exit(NOT_DONE)
