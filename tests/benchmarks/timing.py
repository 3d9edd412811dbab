"""Timing two things in turn, so that a busy machine slows both alike."""

import os
import subprocess
import sys
import time
from typing import NamedTuple


class Row(NamedTuple):
    work: str
    ours: float
    reference: str
    theirs: float
    most: float
    """The largest ratio of ours to theirs that meets the target. Below 1, the target is a speed-up."""
    unit: str = "s"

    @property
    def holds(self):
        return self.ours / self.theirs <= self.most

    def __str__(self):
        ratio = self.ours / self.theirs
        measured, target = (f"{1 / x:.0f}× faster" if self.most < 0.5 else f"{x:.2f}×" for x in (ratio, self.most))
        ours, theirs = (f"{float(f'{x:.3g}'):,g}" for x in (self.ours, self.theirs))
        figures = f"{ours} {self.unit} | {self.reference} | {theirs} {self.unit}"
        return f"| {self.work} | {figures} | {measured} | {target}{'' if self.holds else ', MISSED'} |"


def best(*tasks, rounds=5):
    """The shortest time of each task."""
    times = [[] for _ in tasks]
    for _ in range(rounds):
        for task, own in zip(tasks, times, strict=True):
            start = time.perf_counter()
            task()
            own.append(time.perf_counter() - start)
    return [min(own) for own in times]


def python(*arguments):
    """Runs a new Python to its end, and returns the most memory that it held, in MB."""
    report = "import atexit; atexit.register(lambda: print(open('/proc/self/status').read()));"
    code, *rest = arguments
    measured = os.path.exists("/proc/self/status")
    output = subprocess.run(
        [sys.executable, "-c", report * measured + code, *map(str, rest)], check=True, capture_output=True, text=True
    ).stdout
    return int(output.split("VmHWM:")[1].split()[0]) / 1000 if measured else float("nan")
