"""From a question to its replies, the quickest first: the form, the figures, the pictures."""

import base64
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from importlib import import_module

from workbench.comparison.contract import Proposal
from workbench.core import limits
from workbench.core.errors import Problem, ScenarioError, problems_of, refusal
from workbench.core.plain import Keys
from workbench.explorer import views
from workbench.explorer.adopting import repaired_text
from workbench.explorer.editing import edited
from workbench.explorer.form import Form
from workbench.explorer.messages import Mode, Question
from workbench.explorer.starts import first_start
from workbench.keys import values
from workbench.result.files import result_files
from workbench.result.result import Result
from workbench.running.run import run_source
from workbench.scenario.document import Document, Source
from workbench.scenario.overrides import with_settings
from workbench.scenario.reading import parse_scenario
from workbench.scenario.whole import Cell, ScenarioFile
from workbench.simulation.workers import Workers

Reply = Callable[[Keys], None]

_SECONDS_BETWEEN_REPORTS = 0.1


@dataclass
class Answerer:
    plugins: Sequence[str]
    jobs: int | None
    _last: tuple[object, Result] | None = None  # so that a download need not simulate again

    def warm_up(self) -> None:
        import_module("numba")
        self.answer(Question(yaml=first_start(None).text), lambda message: None)

    def answer(self, question: Question, reply: Reply) -> None:
        text, refused = edited(question.yaml, question.changes)
        reply({"yaml": text, "refused": list(refused)})
        try:
            typed = parse_scenario(text)
        except ScenarioError as error:
            reply({**views.faults(problems_of(error)), "is_unread": bool(text.strip())})
            return
        form = Form(typed.document, [*refused.values()])
        try:
            settings = _settings(typed.document, question.mode)
            source = with_settings(typed, settings)
            first = _first_row(source)
            reply(views.form(form.read_as(first)))
            if refused:
                reply(views.faults(form.problems))
            elif question.mode == "formula" and first and first.simulation:
                reply({"needs_simulation": True})
            else:
                result = self._result(source, (text, settings), reply)
                for message in self._reports(result, question, text, settings):
                    reply(message)
        except ScenarioError as error:
            form = form.faulted(problems_of(typed.placed(error)))
            reply({**views.form(form), **views.faults(form.problems)})

    def _reports(
        self, result: Result, question: Question, text: str, settings: list[str]
    ) -> Iterator[Keys]:
        if question.download:
            file = result_files(result)[f".{question.download}"]
            yield {"file": base64.b64encode(file).decode()}
        else:
            recipe = views.recipe(result, question.file, settings, self.plugins)
            yield views.figures(result) | recipe | {"repaired": repaired_text(text, result._parsed)}
            yield from views.pictures(result)

    def _result(self, source: Source, inputs: object, reply: Reply) -> Result:
        if not (self._last and self._last[0] == inputs):
            workers = Workers(self.jobs, progress=partial(_progress, reply))
            self._last = inputs, run_source(source, workers)
        return self._last[1]


def _settings(document: Document, mode: Mode) -> list[str]:
    """As --set takes them, so that the command that is shown gives the same figures."""
    section = document.get("simulation", False)
    keys = section if isinstance(section, dict) else {}
    if mode == "formula":
        return ["simulation=false"] if "simulation" in document else []
    swept = document["sweep"] if isinstance(document.get("sweep"), dict) else {}
    given = {key for key, value in keys.items() if value is not None}
    given |= {str(key).removeprefix("simulation.") for key in swept}
    settings = [] if given & {"replicates", "ci_width"} else ["simulation.replicates=auto"]
    settings += [] if "seed" in given else ["simulation.seed=1"]
    if _is_true(keys.get("repair")) != (mode == "repair"):
        settings.append(f"simulation.repair={'true' if mode == 'repair' else 'false'}")
    return settings


def _is_true(typed: object) -> bool:
    try:
        return typed is not None and values.flag(typed)
    except ValueError as error:
        raise refusal("simulation.repair", str(error)) from None


def _first_row(source: Source) -> Proposal | None:
    """None if a sweep starts with a row that is refused."""
    sweep = ScenarioFile.read(source).sweep
    if sweep.size > limits.EXPLORER_CELLS:
        message = f"has {sweep.size:,} cells, and the explorer takes {limits.EXPLORER_CELLS:,}"
        raise ScenarioError(Problem(f"{message}; `workbench run` takes more", "sweep"))
    proposal = Cell.read(source.document, sweep.cell(0), seed=0).proposal
    if isinstance(proposal, ScenarioError) and not sweep.grid:
        raise proposal
    return None if isinstance(proposal, ScenarioError) else proposal


@contextmanager
def _progress(reply: Reply, task: str, total: int) -> Iterator[Callable[[int], None]]:
    done, reported = 0, 0.0

    def advance(more: int) -> None:
        nonlocal done, reported
        done += more
        if time.monotonic() - reported > _SECONDS_BETWEEN_REPORTS:
            reported = time.monotonic()
            reply({"progress": {"task": task, "share": done / max(total, 1)}})

    yield advance
