"""`workbench run` and `workbench verify`."""

from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from workbench.core.errors import Problem, ScenarioError
from workbench.core.plain import Keys

if TYPE_CHECKING:
    from workbench.result import Result

Settings = Annotated[
    list[str] | None,
    typer.Option("--set", metavar="KEY=VALUE", help="Override a key, such as design.power=0.9."),
]
AsJson = Annotated[bool, typer.Option("--json", help="Print JSON in place of the tables.")]
Out = Annotated[
    Path | None,
    typer.Option(metavar="DIR", help="Also write the page, the Word file, JSON, CSV and plots."),
]
Jobs = Annotated[int | None, typer.Option(metavar="N", help="Cores to use; all by default.")]
Scheduler = Annotated[str | None, typer.Option(metavar="ADDRESS", help="Run on a Dask cluster.")]
Plugins = Annotated[
    list[Path] | None,
    typer.Option("--plugin", metavar="FILE", help="Run a Python file that adds methods."),
]


def run(
    files: Annotated[
        list[Path] | None, typer.Argument(metavar="[FILE]...", help="Scenarios, or saved results.")
    ] = None,
    settings: Settings = None,
    details: Annotated[
        bool, typer.Option("--details", help="Print the assumptions and every table.")
    ] = False,
    as_json: AsJson = False,
    out: Out = None,
    jobs: Jobs = None,
    scheduler: Scheduler = None,
    plugins: Plugins = None,
) -> None:
    """Run scenarios, and print the answer, the boundaries and the checks.

    \b
    Examples:
      workbench run trial.yaml --out results
      workbench run trial.yaml --set design.power=0.9 --set simulation.seed=1
      workbench run trial.yaml --set 'sweep.design.n=400(100)800'
      workbench run --set design.looks=3 --set design.efficacy=pocock
    """
    if not files and not settings:
        raise ScenarioError("give a scenario file, or --set KEY=VALUE; see `workbench new`")
    from workbench.cli import console
    from workbench.result.blocks import result_blocks, warnings_of
    from workbench.result.expectations import missed
    from workbench.scenario.expect import comparisons

    results, refused = list[Keys](), False
    for _, result in _results(files or [None], settings, out, jobs, scheduler, plugins):
        if isinstance(result, ScenarioError):
            console.complain(result)
            refused = True
            continue
        if not as_json:
            if results:
                print()
            console.show(result_blocks(result._parsed, in_full=details))
        results.append(result._document)
        console.warn(warnings_of(result._parsed))
        if not settings:  # Otherwise this is not the scenario that the figures were expected of.
            console.warn(missed(each) for each in comparisons(result._document) if not each.met)
    if as_json and results:
        console.show_json(results if len(files or ()) > 1 else results[0])
    raise typer.Exit(2 if refused else 0)


def verify(
    paths: Annotated[
        list[Path], typer.Argument(metavar="PATH...", help="Scenarios, or folders of them.")
    ],
    settings: Settings = None,
    as_json: AsJson = False,
    out: Out = None,
    jobs: Jobs = None,
    scheduler: Scheduler = None,
    plugins: Plugins = None,
    markdown: Annotated[
        bool, typer.Option("--markdown", help="Print every figure as a Markdown page.")
    ] = False,
) -> None:
    """Check scenarios against their `expect` blocks and their own simulations.

    Fails on a missed figure, and on a `differs` verdict that `expect` does not name.

    \b
    Example:
      workbench verify scenarios/error-rates
    """
    if as_json and markdown:
        raise ScenarioError("give --json or --markdown, not both")
    import sys

    from workbench.cli import console
    from workbench.core.notices import printable
    from workbench.result.expectations import Verified, markdown_page
    from workbench.scenario.expect import comparisons

    files, done = _scenario_files(paths), list[Verified]()
    documents: list[Keys] = []
    lines = sys.stderr if as_json or markdown else sys.stdout
    for file, result in _results(files, settings, out, jobs, scheduler, plugins):
        if isinstance(result, ScenarioError):
            print(printable(f"ERROR {file}"), file=lines, flush=True)
            console.complain(result)
            continue
        done.append(Verified(result._parsed, comparisons(result._document)))
        documents.append({**result._document, "failures": done[-1].failures})
        line = f"{'FAIL' if done[-1].failures else 'ok':5} {file}: {done[-1].summary}"
        print(printable("\n        ".join([line, *done[-1].failures])), file=lines, flush=True)
    passed = sum(not each.failures for each in done)
    examples = sum(each.is_example for each in done)
    summary = f"{passed - examples} of {len(files) - examples} scenarios pass."
    if examples:
        alone = f"{examples} ran as examples, with nothing to check."
        summary = alone if examples == len(files) else f"{summary} Another {alone}"
    print(summary, file=lines)
    if as_json:
        console.show_json(documents)
    if markdown:
        print(summary, markdown_page(done), sep="\n\n", end="")
    if len(done) < len(files):
        raise typer.Exit(2)
    raise typer.Exit(1 if passed < len(files) else 0)


def load_plugins(plugins: Sequence[Path] | None) -> None:
    from workbench.contracts.registry import load_plugin

    for plugin in plugins or ():
        load_plugin(plugin)


def _results(
    files: Sequence[Path | None],
    settings: list[str] | None,
    out: Path | None,
    jobs: int | None,
    scheduler: str | None,
    plugins: list[Path] | None,
) -> Iterator[tuple[Path | None, "Result | ScenarioError"]]:
    """One bad file does not stop the others."""
    from workbench.cli import progress
    from workbench.running.run import run_source, source_of
    from workbench.scenario.overrides import with_settings
    from workbench.simulation.workers import workers_for

    load_plugins(plugins)
    with workers_for(jobs, scheduler, progress.bar) as workers:
        for file in files:
            try:
                source = with_settings(source_of(file or {}), settings or [])
                with progress.working("Working"):
                    result = run_source(source, workers, out)
                yield file, result
            except ScenarioError as error:
                yield file, error


def _scenario_files(paths: Sequence[Path]) -> list[Path]:
    files = []
    for path in paths:
        found = [path]
        if path.is_dir():
            visible = (
                each
                for each in path.rglob("*")
                if not any(part[0] == "." for part in each.relative_to(path).parts)
            )
            found = sorted(each for each in visible if each.suffix.lower() in (".yaml", ".yml"))
        if not found:
            raise ScenarioError(Problem("has no .yaml files", file=str(path)))
        files += found
    return files
