"""The table of docs/speed.md: `python run.py benchmark [NAME ...]`. It fails if a target is missed."""

import compileall
import os
import platform
import sys

import numpy as np
import scipy

from tests.benchmarks import files, formulas, lengths
from tests.shared import ROOT

compileall.compile_dir(ROOT / "xlmort", quiet=1)  # as it is after its first use
print(f"{platform.system()} {platform.machine()}, {os.cpu_count()} cores; Python {platform.python_version()}, ", end="")
print(f"numpy {np.__version__}, scipy {scipy.__version__}\n")
print("| Work | xlmort | Against | That | Ratio | Target |\n| --- | --- | --- | --- | --- | --- |")
missed = False
for benchmark in formulas.BENCHMARKS + files.BENCHMARKS + lengths.BENCHMARKS:
    if benchmark.__name__ in sys.argv or len(sys.argv) == 1:
        for row in benchmark(np.random.default_rng(12)):
            print(row, flush=True)
            missed |= not row.holds
sys.exit(missed)
