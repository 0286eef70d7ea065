"""A worker process as the server sees it: one question at a time, each of which can be stopped."""

import asyncio
import json
import sys
from asyncio.subprocess import PIPE, Process
from collections.abc import Awaitable, Callable, Sequence
from contextlib import suppress
from pathlib import Path

from workbench.explorer.messages import END, READY, STOP, Question

Reply = Callable[[bytes], Awaitable[None]]

_LONGEST_LINE = 100_000_000
_SECONDS_TO_STOP = 30  # Compiling is not interrupted, and may take that long.
_DIED = "The work ended unexpectedly, perhaps for lack of memory. The terminal may say more."


class Lane:
    def __init__(self, plugins: Sequence[Path], is_long: bool) -> None:
        # -P keeps the user's folder off the path, so that no file of theirs is run by its name.
        self._command = [sys.executable, "-P", "-m", "workbench.explorer.worker"]
        self._command += ["long" if is_long else "quick", *map(str, plugins)]
        self._turn = asyncio.Lock()
        self._process: Process | None = None
        self._is_ready = False

    async def __aenter__(self) -> None:
        await self._started()

    async def __aexit__(self, *_: object) -> None:
        await self._kill()

    async def ask(self, question: Question, reply: Reply) -> None:
        async with self._turn:
            try:
                await self._ask(await self._started(), question, reply)
            except (EOFError, ConnectionError):
                await self._kill()
                await reply(json.dumps({"errors": [{"text": _DIED}]}).encode() + b"\n")

    async def _ask(self, process: Process, question: Question, reply: Reply) -> None:
        assert process.stdin
        while not self._is_ready:
            self._is_ready = await _line(process) == READY
        process.stdin.write(question.model_dump_json().encode() + b"\n")
        try:
            while (line := await _line(process)) != END:
                if line.strip():
                    await reply(line)
        except asyncio.CancelledError:
            await self._stop(process)
            raise

    async def _stop(self, process: Process) -> None:
        """What it still has to say is dropped, or the next question would get it."""
        assert process.stdin
        process.stdin.write(STOP)
        try:
            async with asyncio.timeout(_SECONDS_TO_STOP):
                while await _line(process) != END:
                    pass
        except (TimeoutError, EOFError, asyncio.CancelledError):
            await self._kill()

    async def _started(self) -> Process:
        if self._process is None or self._process.returncode is not None:
            self._is_ready = False
            # In a session of its own, it does not get the terminal's Ctrl-C.
            self._process = await asyncio.create_subprocess_exec(
                *self._command, stdin=PIPE, stdout=PIPE, limit=_LONGEST_LINE, start_new_session=True
            )
        return self._process

    async def _kill(self) -> None:
        if process := self._process:
            self._process = None
            with suppress(ProcessLookupError):
                process.kill()
            await process.wait()


async def _line(process: Process) -> bytes:
    assert process.stdout
    return await process.stdout.readuntil()
