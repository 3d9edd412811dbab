"""The process that answers a Calc add-in installed by version 0.1.0: one line of JSON in, one line out.

An add-in installed today calls `calc.server`.
"""

import json
import os
import sys
import threading
import time
from typing import Any

from ..functions.calling import call
from ..functions.cells import CellError
from .calc.pipes import stay_awake
from .calc.skipped import restore


def _leave_with(parent: int) -> None:
    """A closed pipe ends the main loop; this also ends a worker that is busy when Calc goes."""
    if sys.platform == "win32":
        import _winapi

        _winapi.WaitForSingleObject(_winapi.OpenProcess(_winapi.SYNCHRONIZE, False, parent), _winapi.INFINITE)
    else:
        while os.getppid() == parent:
            time.sleep(0.5)
    os._exit(0)


def serve(parent: int) -> None:
    """Requests are [name, argument, ...]. In both directions an error value is {"error": code}."""
    threading.Thread(target=_leave_with, args=(parent,), daemon=True).start()
    decode = json.JSONDecoder(object_hook=lambda error: CellError(error["error"])).decode
    encode = json.JSONEncoder(default=lambda error: {"error": error.code}).encode
    replies, sys.stdout = sys.stdout.buffer, sys.stderr  # so that a stray print cannot pass for a reply
    for line in sys.stdin.buffer:
        request: list[Any] = decode(line.decode())
        replies.write(encode(call(*restore(request))).encode() + b"\n")
        replies.flush()
        stay_awake(sys.stdin.buffer)


if __name__ == "__main__":
    serve(int(sys.argv[1]))
