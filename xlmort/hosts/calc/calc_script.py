"""The script that LibreOffice's own Python runs, which has no numpy: it passes each call to the worker.

`xlmort install libreoffice` copies this file into the profile and fills in COMMAND. It must run on Python 3.7.
"""

from __future__ import annotations

import json
import os
import select
import struct
import subprocess
import sys
import threading
import time
from typing import IO, Any

COMMAND: list[str] = []
PATIENCE = float(os.environ.get("XLMORT_TIMEOUT", "30"))
"""Seconds that one formula may take. After a worker hangs or cannot start, formulas fail at once for as long again."""

# Calc holds an error value as a NaN that carries the error's number.
_NUMBERS = {"#NUM!": 503, "#VALUE!": 519, "#NULL!": 521, "#REF!": 524, "#NAME?": 525, "#DIV/0!": 532, "#N/A": 32767}
_CODES = {number: code for code, number in _NUMBERS.items()}


def _error_value(error: dict[str, str]) -> float:
    return struct.unpack("<d", struct.pack("<Q", 0x7FF8 << 48 | _NUMBERS.get(error["error"], 519)))[0]


def _from_calc(value: Any) -> Any:
    if isinstance(value, tuple):
        return [_from_calc(each) for each in value]
    if isinstance(value, float) and value != value:
        return {"error": _CODES.get(struct.unpack("<Q", struct.pack("<d", value))[0] & 0xFFFF, "#VALUE!")}
    return value


def stay_awake(pipe: IO[bytes]) -> None:
    """Watch a pipe for a moment before sleeping on it. Waking takes longer than most formulas do."""
    if sys.platform != "win32":
        until = time.monotonic() + 0.0005
        while not select.select([pipe], [], [], 0)[0] and time.monotonic() < until:
            os.sched_yield()


class Worker:
    def __init__(self) -> None:
        self.process: subprocess.Popen[bytes] | None = None
        self.busy_since: float | None = None
        self.resting_until = 0.0
        self.lock = threading.Lock()
        threading.Thread(target=self._watch, daemon=True).start()

    def _watch(self) -> None:
        while True:
            time.sleep(0.25)
            process, since = self.process, self.busy_since
            if process and since and time.monotonic() - since > PATIENCE:
                self.resting_until = time.monotonic() + PATIENCE
                process.kill()

    def _exchange(self, request: bytes) -> bytes:
        if self.process is None:
            hidden = ("PYTHONHOME", "PYTHONPATH", "LD_LIBRARY_PATH", "DYLD_LIBRARY_PATH")  # LibreOffice's own
            self.process = subprocess.Popen(
                [*COMMAND, str(os.getpid())],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=subprocess.DEVNULL,
                env={name: value for name, value in os.environ.items() if name not in hidden},
                creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
            )
        assert self.process.stdin and self.process.stdout
        self.process.stdin.write(request)
        self.process.stdin.flush()
        stay_awake(self.process.stdout)
        return self.process.stdout.readline()

    def ask(self, request: bytes) -> bytes | None:
        """The worker's reply. One that has died is replaced, once."""
        with self.lock:
            for _ in range(2):
                if time.monotonic() < self.resting_until:
                    return None
                self.busy_since = time.monotonic()
                try:
                    reply = self._exchange(request)
                except OSError:
                    reply = b""
                self.busy_since = None
                if reply.endswith(b"\n"):
                    return reply
                if self.process:
                    self.process.kill()
                    self.process.wait()
                self.process = None
            self.resting_until = time.monotonic() + PATIENCE
            return None


_encode = json.JSONEncoder(default=str).encode
_decode = json.JSONDecoder(object_hook=_error_value).decode


def call(*request: Any) -> Any:
    """Takes a function's name and its arguments from Basic."""
    # LibreOffice may load this script more than once, and all copies share one worker.
    worker = vars(sys).get("xlmort_worker") or vars(sys).setdefault("xlmort_worker", Worker())
    reply = worker.ask(_encode(_from_calc(request)).encode() + b"\n")
    if reply is None:
        explanation = "Python did not answer. Run xlmort doctor."
        return explanation if request[0] == "XLMORT_EXPLAIN" else _error_value({"error": "#N/A"})
    result = _decode(reply.decode())
    return tuple(map(tuple, result)) if isinstance(result, list) else result


g_exportedScripts = (call,)
