"""Running a scenario: every cell of its sweep, kept on disk as it finishes if asked."""

import os
import secrets
from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

import workbench
from workbench.comparison.contract import Solution
from workbench.core import limits
from workbench.core.errors import Interruption, ScenarioError, problems_of, quoted
from workbench.core.plain import plain
from workbench.result.result import Result
from workbench.running.rows import Finished, Rows
from workbench.scenario.document import Document, Source, from_python
from workbench.scenario.reading import RESULT_FORMAT, is_result, read_scenario, scenario_of_result
from workbench.scenario.whole import ScenarioFile, shared_values
from workbench.simulation.workers import Workers, no_progress, workers_for

if TYPE_CHECKING:
    from workbench.running.checkpoint import Checkpoint


def run(
    scenario: str | os.PathLike[str] | Mapping[str, Any],
    *,
    jobs: int | None = None,
    out: str | os.PathLike[str] | None = None,
    scheduler: str | None = None,
) -> Result:
    """Run a scenario, given as a path or a mapping. A saved result runs its own scenario.

    jobs: how many cores simulate; all of them by default. The figures do not depend on it.
    out: a folder for JSON, CSV, plots and the report. An interrupted sweep resumes from it.
    scheduler: the address of a Dask scheduler, to simulate on a cluster.

    Raises ScenarioError on bad input.
    """
    source = source_of(scenario)
    with workers_for(jobs, scheduler, no_progress) as workers:
        return run_source(source, workers, None if out is None else Path(out))


def source_of(scenario: object) -> Source:
    if isinstance(scenario, Mapping):
        given = dict(scenario)
        return Source(scenario_of_result(given) if is_result(given) else from_python(given))
    if isinstance(scenario, str | os.PathLike):
        return read_scenario(Path(scenario))
    raise ScenarioError(f"a scenario is a path or a mapping, not {quoted(scenario)}")


def run_source(source: Source, workers: Workers, out: Path | None = None) -> Result:
    try:
        file, seed = ScenarioFile.read(source), secrets.randbelow(10**9)
        if out is None:
            return _result(file, workers, seed, None)
        from workbench.report.out.folder import Folder
        from workbench.result.files import write_result
        from workbench.running.checkpoint import Checkpoint

        folder = Folder(out)
        with Checkpoint.opened(folder, file, seed) as checkpoint:
            result = _result(file, workers, checkpoint.seed, checkpoint)
            write_result(folder, source, result, checkpoint.trial_files())
        return result
    except Interruption as error:
        advice = "the same command resumes" if out else "with --out, a sweep would resume"
        raise Interruption(f"{error}; once that is mended, {advice}") from None
    except ScenarioError as error:
        # A name that was added by mistake is a likely cause.
        explained = ScenarioError(*problems_of(error), *source.warnings)
        raise source.placed(explained) from error.__cause__


def _result(
    file: ScenarioFile, workers: Workers, seed: int, checkpoint: "Checkpoint | None"
) -> Result:
    rows: list[dict[str, Any]] = [{}] * file.sweep.size
    designs: dict[int, Solution] = {}
    common: Document | None = None
    first_read: Finished | None = None
    first_error: ScenarioError | None = None
    progress = workers.progress if file.sweep.grid else no_progress
    with progress("Rows", file.sweep.size) as advance:
        for each in Rows(file, workers, seed, checkpoint).finished():
            rows[each.place] = each.row
            if each.design and file.sweep.size <= limits.ROWS_IN_FULL:
                designs[each.place] = each.design
            if "error" not in each.row:
                each.row["warnings"][:0] = file.source.warnings
            first_error = each.error if each.place == 0 else first_error
            if each.resolved is not None:
                common = shared_values(common, each.resolved)
                first_read = each if not first_read or each.place < first_read.place else first_read
            advance(1)
    if first_error and all("error" in row for row in rows):
        raise first_error
    # Keys take the order that they have in the first row, whichever row finished first.
    common = shared_values(first_read and first_read.resolved, common or {})
    scenario = plain(file.resolved(common, rows))
    result = Result(
        {
            "format": RESULT_FORMAT,
            "version": workbench.__version__,
            "scenario": scenario,
            "rows": rows,
        }
    )
    result._typed.update(designs)
    return result
