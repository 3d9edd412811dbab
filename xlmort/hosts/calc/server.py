"""The long-lived process that answers Calc's Basic. LibreOffice's own Python plays no part.

Basic runs `python -m xlmort.hosts.calc.server FILE` and waits. That starts the server proper, writes the name of its
pipe into FILE once it listens, and ends. So Basic never has to poll, which it must not do inside a formula.
"""

import os
import subprocess
import sys
import threading
import time
from pathlib import Path
from typing import Any

from ...functions.calling import call
from .. import PYTHON_FLAGS
from . import pipes, wire
from .skipped import restore

COMMAND = (*PYTHON_FLAGS, "-m", "xlmort.hosts.calc.server")
_TO_CONNECT = 30


def launch(note: Path) -> None:
    hidden = ("LD_LIBRARY_PATH", "DYLD_LIBRARY_PATH")  # LibreOffice's own
    server = subprocess.Popen(
        [sys.executable, *COMMAND],
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
        env={name: value for name, value in os.environ.items() if name not in hidden},
        creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
    )
    assert server.stdout
    note.write_bytes(server.stdout.readline().strip())


class Watchdog:
    """Ends the process when one formula takes too long. Calc has no other way to stop waiting."""

    def __init__(self) -> None:
        self.busy_since: float | None = None
        self._patience = float(os.environ.get("XLMORT_TIMEOUT", "30"))
        threading.Thread(target=self._watch, daemon=True).start()

    def _watch(self) -> None:
        while (since := self.busy_since) is None or time.monotonic() - since < self._patience:
            time.sleep(0.25)
        os._exit(1)


def _announce(name: str) -> None:
    print(name, flush=True)
    sys.stdout = sys.stderr  # nobody reads it from now on


def _press(request: list[Any]) -> list[list[Any]]:
    from .desk import step

    return [step(*request)]


def serve() -> None:
    name, watchdog = f"xlmort{os.urandom(12).hex()}", Watchdog()
    requests, replies = pipes.accept(name, lambda: _announce(name), _TO_CONNECT)
    while True:
        try:
            form, request = wire.read(requests)
        except (EOFError, OSError):
            return
        from_button = form == wire.BUTTON
        watchdog.busy_since = None if from_button else time.monotonic()
        result = _press(request) if from_button else call(*restore(request))
        watchdog.busy_since = None
        replies.write(wire.reply(result, form))
        replies.flush()
        pipes.stay_awake(requests)


if __name__ == "__main__":
    if sys.argv[1:]:
        launch(Path(sys.argv[1]))
    else:
        serve()
