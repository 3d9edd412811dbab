"""One press of a button, as an exchange of steps with the host.

The host calls `step` in a loop, and does what each reply asks. The action runs in a thread, so no call takes long, and
the host's window stays alive. Every path in a reply lies in a temporary folder made here.
"""

import tempfile
import threading
import traceback
from collections.abc import Callable
from pathlib import Path
from queue import Empty, SimpleQueue
from typing import Any

from ...files import Problem
from ...settings import for_the_sheet
from .desk import Desk

START = "start"
_PULSE = 0.25
_HOST_GONE = 1800
"""Seconds after which a host that does not answer is taken to have given up."""


class Press:
    def __init__(self, desk: type[Desk], button: str) -> None:
        self._requests: SimpleQueue[list[Any]] = SimpleQueue()
        self._answers: SimpleQueue[Any] = SimpleQueue()
        self._status, self._asked, self._pulses = "working", False, 0
        threading.Thread(target=self._run, args=(desk, button), daemon=True).start()

    def _run(self, desk: type[Desk], button: str) -> None:
        try:
            from .actions import act

            with tempfile.TemporaryDirectory(prefix="xlmort-", ignore_cleanup_errors=True) as folder:
                ending = ["done", act(button, desk(self._ask, self._progress, Path(folder)))]
        except Problem as error:
            ending = ["failed", _sentence(for_the_sheet(str(error)))]
        except BaseException as error:  # whatever it is, the host waits for one last reply
            place = traceback.extract_tb(error.__traceback__)[-1]
            fault = f"{type(error).__name__}: {error}; {Path(place.filename).name}, line {place.lineno}"
            ending = ["failed", f"xlmort could not finish ({fault}). Your workbook was not changed."]
        self._requests.put(ending)

    def _ask(self, *request: Any) -> Any:
        self._requests.put(list(request))
        return self._answers.get(timeout=_HOST_GONE)

    def _progress(self, text: str) -> None:
        self._status = text

    def next(self, answer: Any) -> list[Any]:
        if self._asked:
            self._answers.put(answer)
        try:
            request, self._asked = self._requests.get(timeout=_PULSE), True
        except Empty:
            self._pulses += 1
            request, self._asked = ["working", f"xlmort: {self._status} {'.' * (1 + self._pulses % 5)}"], False
        return request


def _sentence(text: str) -> str:
    return text[:1].upper() + text[1:] + "." * (not text.endswith((".", "?")))


def stepper(desk: type[Desk]) -> Callable[[str, Any], list[Any]]:
    """A host's `step(ticket, answer)`, which returns [ticket, request, detail, ...].

    The first call is `step("start", button)`. The last request is "done" or "failed", with any text to show.
    """
    presses: dict[str, Press] = {}
    pressed = 0

    def step(ticket: str, answer: Any = None) -> list[Any]:
        nonlocal pressed
        if ticket == START:
            pressed += 1
            ticket = f"press {pressed}"
            presses[ticket] = Press(desk, str(answer))
        if ticket not in presses:
            return [ticket, "failed", "Python stopped before it had finished. Your workbook was not changed."]
        request = presses[ticket].next(answer)
        if request[0] in ("done", "failed"):
            del presses[ticket]
        return [ticket, *request]

    return step
