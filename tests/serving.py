"""A running explorer, as a user starts it, and a client for it."""

import http.client
import json
import re
import signal
import subprocess
import sys
from contextlib import closing, contextmanager
from dataclasses import dataclass


@dataclass
class Explorer:
    port: int
    process: subprocess.Popen

    @property
    def address(self):
        return f"http://127.0.0.1:{self.port}/"

    @contextmanager
    def open(self, path, body=None, **headers):
        """The connection is closed on leaving, whether or not the reply has ended."""
        with closing(http.client.HTTPConnection("127.0.0.1", self.port, timeout=200)) as connection:
            own = {} if body is None else {"Content-Type": "application/json"}
            own |= {name.replace("_", "-"): value for name, value in headers.items()}
            connection.request("GET" if body is None else "POST", path, body, own)
            with connection.getresponse() as response:
                yield response

    def asking(self, yaml, **question):
        return self.open("/ask", json.dumps({"yaml": yaml, **question}).encode())

    def ask(self, yaml, **question):
        """The last reply under each key."""
        with self.asking(yaml, **question) as response:
            assert response.status == 200, response.read()
            return {key: value for line in response for key, value in json.loads(line).items()}


@contextmanager
def explorer(folder, *arguments):
    """It must end quietly at Ctrl-C."""
    command = [sys.executable, "-m", "workbench", "explore", "--no-browser", "--port=0"]
    log = folder / "explorer.log"
    with (
        log.open("w") as errors,
        subprocess.Popen(
            [*command, *map(str, arguments)],
            cwd=folder,
            stdout=subprocess.PIPE,
            stderr=errors,
            text=True,
            preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
        ) as process,
    ):
        try:
            found = (re.search(r"http://127\.0\.0\.1:(\d+)/", line) for line in process.stdout)
            port = next(filter(None, found), None)
            assert port, log.read_text()
            yield Explorer(int(port[1]), process)
        finally:
            process.send_signal(signal.SIGINT)
            process.wait(60)
    assert (process.returncode, "Traceback" in log.read_text()) == (0, False), log.read_text()
