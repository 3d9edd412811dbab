"""Sets xlmort up in a private environment beside this file, and runs it. Needs only Python 3.11 or later.

python run.py fill FILE ...      any xlmort command
python run.py test               the tests; further arguments go to pytest
python run.py test --lowest      the same, on the oldest libraries that pyproject.toml allows
python run.py lint               ruff on all code, and mypy on the source
python run.py benchmark          the speed table
python run.py evidence NAME      calibration, simulation, hand_workings or false_diagnoses
"""

import io
import os
import subprocess
import sys
import sysconfig
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent
GET_PYTHON = "Get the Windows installer (64-bit) from https://www.python.org/downloads/windows/"


def unfit() -> str:
    """Why this Python cannot run xlmort, if it cannot."""
    if sys.version_info < (3, 11):  # noqa: UP036
        return "xlmort needs Python 3.11 or later: https://www.python.org/downloads/"
    kind = {"win32": "32-bit", "win-arm64": "for ARM", "win-arm32": "for ARM"}.get(sysconfig.get_platform())
    if kind:
        return (
            f"This Python is {kind}, and a library that xlmort needs exists only for 64-bit Intel and AMD Python. "
            f"{GET_PYTHON}. It also serves a 32-bit Excel, and runs on ARM computers with Windows 11."
        )
    return ""


def is_from_the_store(path: str) -> bool:
    return "\\windowsapps\\" in path.lower()


def is_outdated(folder: Path) -> bool:
    """Whether an environment was made by a Python that has gone, or by the Microsoft Store's when this is another."""
    settings = folder / "pyvenv.cfg"
    lines = settings.read_text(encoding="utf-8", errors="replace").splitlines() if settings.exists() else []
    home = next((line.partition("=")[2].strip() for line in lines if line.startswith("home")), "")
    if is_from_the_store(home):
        return not is_from_the_store(sys.base_prefix)
    return not (home and os.path.isdir(home))


def make_path_relative(folder: Path) -> None:
    """pip writes this folder's path into a .pth file in UTF-8, and Python may read that in the system's code page.

    With an accent in the path, xlmort is then not found, or Python does not start. A relative path has no accent.
    """
    for file in [*folder.glob("Lib/site-packages/*xlmort*.pth"), *folder.glob("lib/*/site-packages/*xlmort*.pth")]:
        relative = os.path.relpath(ROOT, file.parent).encode("ascii")
        if file.read_bytes() != relative:
            file.write_bytes(relative)


def environment(developing: bool, lowest: bool) -> str:
    """The environment's Python. It is installed again only when pyproject.toml or the folder's place has changed."""
    import tomllib

    folder = ROOT / (".venv-lowest" if lowest else ".venv")
    python = folder / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
    project = (ROOT / "pyproject.toml").read_text(encoding="utf-8")
    stamp, wanted = folder / "installed.txt", f"{ROOT}\n{project}"
    make_path_relative(folder)
    anew = stamp.exists() and (is_outdated(folder) or not python.exists())
    if not anew and stamp.exists() and stamp.read_text(encoding="utf-8").startswith(wanted + "test" * developing):
        return str(python)

    print(f"Setting up in {folder}. This takes a minute or two, once.", file=sys.stderr, flush=True)
    if anew or not stamp.exists():
        venv.create(folder, clear=anew, with_pip=True, symlinks=os.name != "nt")
    bounds = tomllib.loads(project)["project"]["dependencies"] if lowest else []
    pins = [bound.split(",")[0].replace(">=", "==") for bound in bounds]
    install = [str(python), "-m", "pip", "install", "--quiet", "--disable-pip-version-check"]
    if subprocess.call([*install, "--editable", ".[test]" if developing else ".", *pins], cwd=ROOT, stdout=sys.stderr):
        sys.exit("The libraries could not be installed. Check the internet connection, and run the command again.")
    make_path_relative(folder)
    stamp.write_text(wanted + "test" * developing, encoding="utf-8")
    return str(python)


def main(arguments: list[str]) -> int:
    if arguments == ["--fit-to-install"]:  # asked by the double-click file, of each Python that it finds
        return int(bool(unfit()) or is_from_the_store(sys.base_prefix))
    if unfit():
        sys.exit(unfit())
    if arguments[:1] == ["install"] and is_from_the_store(sys.base_prefix):
        sys.exit(
            "This Python is from the Microsoft Store, which keeps what it writes where Excel and LibreOffice cannot "
            f"see it. {GET_PYTHON}, and install xlmort again."
        )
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
    if isinstance(sys.stderr, io.TextIOWrapper) and not sys.stderr.isatty():
        sys.stderr.reconfigure(encoding="utf-8", errors="backslashreplace")  # as xlmort's own output is
    sys.exit(main(sys.argv[1:]))
