"""A worker process of the explorer. It stays warm, and stops a question as Ctrl-C would."""

import gc
import json
import os
import queue
import signal
import sys
import threading
import traceback
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from types import FrameType
from typing import BinaryIO

from workbench.contracts.registry import close_registry, load_plugin
from workbench.core.notices import SAID_COMPILING, notify
from workbench.core.plain import Keys
from workbench.explorer.answering import Answerer
from workbench.explorer.messages import END, READY, STOP, Question

# An interrupt within one of these would leave it broken for every later question.
_NOT_INTERRUPTED = ("importlib", "numba", "llvmlite", "pydantic")
_SECONDS_BETWEEN_TRIES = 0.01


@dataclass
class _Turn:
    question: Question
    is_to_stop: bool = False
    was_interrupted: bool = False
    is_over: threading.Event = field(default_factory=threading.Event)


class _Worker:
    def __init__(self, questions: BinaryIO, replies: BinaryIO) -> None:
        self._questions, self._replies = questions, replies
        self._waiting = queue.SimpleQueue[_Turn]()
        self._running: _Turn | None = None
        signal.signal(signal.SIGINT, self._interrupt)
        threading.Thread(target=self._listen, daemon=True).start()

    def serve(self, answer: Callable[[Question, Callable[[Keys], None]], None]) -> None:
        self._write(READY)
        while turn := self._waiting.get():
            with suppress(KeyboardInterrupt):
                try:
                    self._running = turn
                    answer(turn.question, self._reply)
                except Exception as error:
                    if turn.was_interrupted:  # Compiled code may report that as another error.
                        raise KeyboardInterrupt from None
                    traceback.print_exc()
                    text = (
                        f"The work failed ({type(error).__name__}); the terminal has the details."
                    )
                    self._reply({"errors": [{"text": text}]})
                finally:
                    self._running = None
            turn.is_over.set()
            self._write(b"\n" + END)  # An interrupt may have cut a line short.

    def _reply(self, message: Keys) -> None:
        self._write(json.dumps(message, allow_nan=False).encode() + b"\n")

    def _write(self, line: bytes) -> None:
        self._replies.write(line)
        self._replies.flush()

    def _listen(self) -> None:
        turn = None
        for line in self._questions:
            if line != STOP:
                self._waiting.put(turn := _Turn(Question.model_validate_json(line)))
            elif turn:
                turn.is_to_stop = True
                threading.Thread(target=_signal_until, args=(turn.is_over,), daemon=True).start()
        os._exit(0)  # The server has gone.

    def _interrupt(self, _: int, frame: FrameType | None) -> None:
        """Only once, so that it does not cut short the tidying up."""
        turn = self._running
        if not (turn and turn.is_to_stop) or turn.was_interrupted:
            return
        if not any(each in _NOT_INTERRUPTED for each in _packages(frame)):
            turn.was_interrupted = True
            raise KeyboardInterrupt


def _signal_until(is_over: threading.Event) -> None:
    while not is_over.is_set():
        signal.raise_signal(signal.SIGINT)
        is_over.wait(_SECONDS_BETWEEN_TRIES)


def _packages(frame: FrameType | None) -> Iterator[str]:
    while frame:
        yield str(frame.f_globals.get("__name__")).partition(".")[0]
        frame = frame.f_back


def main(lane: str, *plugins: str) -> None:
    # A user's method may print or read, and must not do so on the server's pipes.
    worker = _Worker(os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb"))
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    is_long = lane == "long"
    if is_long:
        os.environ[SAID_COMPILING] = "1"  # The other says it.
        if hasattr(os, "nice"):
            os.nice(10)
    for plugin in plugins:
        load_plugin(Path(plugin))
    for fault in close_registry():
        if not is_long:
            notify(f"warning: {fault}")
    answerer = Answerer(plugins, jobs=None if is_long else 1)
    answerer.warm_up()
    gc.freeze()  # A collection that looked through all that is loaded would stall an answer.
    worker.serve(answerer.answer)


if __name__ == "__main__":
    main(*sys.argv[1:])
