"""Sets xlmort up in a private environment beside this file, and runs it. Needs only Python 3.11 or later.

python run.py fill FILE ...      any xlmort command
python run.py test               the tests; further arguments go to pytest
python run.py test --lowest      the same, on the oldest libraries that pyproject.toml allows
python run.py lint               ruff on all code, and mypy on the source
python run.py benchmark          the speed table
python run.py evidence NAME      calibration, simulation, hand_workings or false_diagnoses
"""

import os
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent


def environment(developing: bool, lowest: bool) -> str:
    """The environment's Python. It is installed again only when pyproject.toml or the folder's place has changed."""
    import tomllib

    folder = ROOT / (".venv-lowest" if lowest else ".venv")
    python = folder / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
    project = (ROOT / "pyproject.toml").read_text(encoding="utf-8")
    stamp, wanted = folder / "installed.txt", f"{ROOT}\n{project}"
    if (
        python.exists()
        and stamp.exists()
        and stamp.read_text(encoding="utf-8").startswith(wanted + "test" * developing)
    ):
        return str(python)

    print(f"Setting up in {folder}. This takes a minute or two, once.", file=sys.stderr, flush=True)
    if not stamp.exists():
        venv.create(folder, with_pip=True, symlinks=os.name != "nt")
    bounds = tomllib.loads(project)["project"]["dependencies"] if lowest else []
    pins = [bound.split(",")[0].replace(">=", "==") for bound in bounds]
    install = [str(python), "-m", "pip", "install", "--quiet", "--disable-pip-version-check"]
    if subprocess.call([*install, "--editable", ".[test]" if developing else ".", *pins], cwd=ROOT, stdout=sys.stderr):
        sys.exit("The libraries could not be installed. Check the internet connection, and run the command again.")
    stamp.write_text(wanted + "test" * developing, encoding="utf-8")
    return str(python)


def main(arguments: list[str]) -> int:
    if sys.version_info < (3, 11):  # noqa: UP036
        sys.exit("xlmort needs Python 3.11 or later: https://www.python.org/downloads/")
    command, *rest = [each for each in arguments if each != "--lowest"] or ["--help"]
    tasks = {
        "test": [["pytest", "-q", "-n", "auto", *rest]],
        "lint": [["ruff", "check"], ["ruff", "format", "--check"], ["mypy"]],
        "benchmark": [["tests.benchmarks", *rest]],
        "evidence": [[".".join(["tests.evidence", *rest[:1]]), *rest[1:]]],
    }
    python = environment(command in tasks, "--lowest" in arguments)
    if command not in tasks:
        return subprocess.call([python, "-P", "-m", "xlmort", command, *rest])
    return max(subprocess.call([python, "-m", *task], cwd=ROOT) for task in tasks[command])


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
