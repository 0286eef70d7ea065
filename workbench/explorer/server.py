"""Serving the explorer, on the loopback address alone."""

import asyncio
import errno
import os
import socket
import webbrowser
from collections.abc import Sequence
from pathlib import Path
from threading import Thread

import uvicorn

from workbench.core.errors import refusal
from workbench.explorer.routes import application
from workbench.explorer.starts import first_start

_LOOPBACK = "127.0.0.1"
_USUAL_PORT = 8642


def serve(file: Path | None, port: int | None, plugins: Sequence[Path], opens: bool) -> None:
    app = application(first_start(file), plugins)
    config = uvicorn.Config(
        app, log_level="warning", ws="none", proxy_headers=False, timeout_graceful_shutdown=1
    )
    with _listening(port) as listener:
        address = f"http://{_LOOPBACK}:{listener.getsockname()[1]}/"
        print(f"The explorer is at {address} (Ctrl-C stops it)", flush=True)
        if opens:  # Some browsers do not return until they are closed.
            Thread(target=webbrowser.open, args=(address,), daemon=True).start()
        asyncio.run(uvicorn.Server(config).serve([listener]))


def _listening(port: int | None) -> socket.socket:
    try:
        listener = socket.create_server((_LOOPBACK, _USUAL_PORT if port is None else port))
    except OSError as error:
        if port is None and error.errno == errno.EADDRINUSE:
            return _listening(0)
        cause = os.strerror(error.errno or 0).lower()
        raise refusal("--port", f"{port or _USUAL_PORT} cannot be used: {cause}") from None
    # A reply comes in small parts, and each would wait for the one before to be acknowledged.
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return listener
