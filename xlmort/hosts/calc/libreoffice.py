"""LibreOffice Calc: adding the functions to a user's profile, and running Calc without a window."""

import os
import re
import shutil
import signal
import subprocess
import sys
import tempfile
from importlib.resources import files
from pathlib import Path
from typing import Any

from ...files import Problem, write_whole
from .. import MARK, PYTHON_FLAGS
from . import basic

NAME = "LibreOffice"
_ELEMENT = f' <library:element library:name="{basic.MODULE}"/>\n'
_LISTED = re.compile(rf'[ \t]*<library:element library:name="{basic.MODULE}"\s*/>\r?\n?')
_END = "</library:library>"


def program() -> str | None:
    usual = [
        "/Applications/LibreOffice.app/Contents/MacOS/soffice",
        os.path.expandvars(r"%ProgramFiles%\LibreOffice\program\soffice.com"),
    ]
    return next(filter(None, map(shutil.which, ["soffice", "libreoffice", *usual])), None)


def is_present() -> bool:
    return program() is not None


def default_folder() -> Path:
    if sys.platform == "win32":
        return Path(os.environ["APPDATA"], "LibreOffice", "4")
    if sys.platform == "darwin":
        return Path.home() / "Library/Application Support/LibreOffice/4"
    return Path(os.environ.get("XDG_CONFIG_HOME") or Path.home() / ".config", "libreoffice", "4")


def run(profile: Path, *arguments: str, timeout: float = 120) -> None:
    """Run LibreOffice without a window, on the given profile."""
    soffice = program()
    if soffice is None:
        raise Problem("LibreOffice was not found; install it, or put its `soffice` program on the PATH")
    command = [soffice, f"-env:UserInstallation={profile.resolve().as_uri()}", "--headless", "--norestore", *arguments]
    quiet = subprocess.DEVNULL
    environment = {name: value for name, value in os.environ.items() if name not in ("PYTHONHOME", "PYTHONPATH")}
    if sys.platform == "linux":
        # LibreOffice takes its standard library from the first python3 on the PATH, which may now be ours.
        environment["PATH"] = f"/usr/bin:{os.environ.get('PATH', '')}"
    with subprocess.Popen(
        command, stdin=quiet, stdout=quiet, stderr=quiet, env=environment, start_new_session=True
    ) as process:
        try:
            process.wait(timeout)
        except subprocess.TimeoutExpired:
            if sys.platform != "win32":
                os.killpg(process.pid, signal.SIGKILL)  # soffice is only a launcher
            process.kill()
            raise Problem(f"LibreOffice did not finish within {timeout:g} seconds") from None


def _root(profile: Path) -> Path:
    """The folder that holds `user`. LibreOffice's own help calls the `user` folder the profile, so either will do."""
    return profile.parent if profile.name == "user" and not (profile / "user").exists() else profile


def _index(profile: Path) -> Path:
    return _root(profile) / "user/basic/Standard/script.xlb"


def _contents(profile: Path) -> dict[Path, str]:
    command = [sys.executable, *PYTHON_FLAGS, "-m", "xlmort.hosts.worker"]
    script = files(__package__).joinpath("calc_script.py").read_text(encoding="utf-8")
    script = script.replace("COMMAND: list[str] = []", f"COMMAND = {command!a}")
    return {
        _root(profile) / "user/Scripts/python" / basic.SCRIPT: f"# {MARK}\n{script}",
        _index(profile).with_name(f"{basic.MODULE}.xba"): basic.module(),
    }


def _read(path: Path) -> str:
    return path.read_bytes().decode("utf-8", "replace") if path.is_file() else ""


def is_installed(profile: Path) -> bool:
    return any(MARK in _read(path) for path in _contents(profile))


def is_current(profile: Path) -> bool:
    """Whether the profile has today's functions, and points at this Python."""
    (script, wanted), (module, source) = _contents(profile).items()
    # LibreOffice saves a module again with other escapes, so only the list of functions is compared.
    names = [re.findall(r"^Function .*", text, re.MULTILINE) for text in (_read(module), source)]
    return _read(script) == wanted and names[0] == names[1] and bool(_LISTED.search(_read(_index(profile))))


def install(profile: Path) -> list[Path]:
    index, contents = _index(profile), _contents(profile)
    for path in contents:
        if path.exists() and MARK not in _read(path):
            raise Problem(f"{path} was not made by xlmort; rename it first")
    if not index.exists():
        _root(profile).mkdir(parents=True, exist_ok=True)
        run(_root(profile), "--terminate_after_init")
    # A library with no modules is written as one self-closing tag.
    listing = re.sub(r"(<library:library\b[^>]*)/>", rf"\1>\n{_END}", _read(index))
    if _END not in listing:
        raise Problem(f"{index} is missing or damaged; start LibreOffice once, close it, and try again")
    for path, content in contents.items():
        path.parent.mkdir(parents=True, exist_ok=True)
        write_whole(path, content.encode())
    if not _LISTED.search(listing):
        write_whole(index, listing.replace(_END, _ELEMENT + _END).encode())
    return list(contents)


def uninstall(profile: Path) -> list[Path]:
    ours = [path for path in _contents(profile) if MARK in _read(path)]
    if any(path.suffix == ".xba" for path in ours) and _index(profile).exists():
        write_whole(_index(profile), _LISTED.sub("", _read(_index(profile))).encode())
    for path in ours:
        path.unlink()
    return ours


def calculate(workbook: Path, profile: Path, cells: str) -> list[Any]:
    """Have Calc compute a workbook, and read one column of its first sheet."""
    import openpyxl

    with tempfile.TemporaryDirectory() as scratch:
        # A copy, since a LibreOffice that is already open on the profile would take the job and not wait for it.
        shutil.copytree(_root(profile) / "user", Path(scratch, "user"), ignore=shutil.ignore_patterns("backup"))
        run(Path(scratch), "--convert-to", "xlsx", "--outdir", scratch, str(workbook))
        if not Path(scratch, workbook.name).exists():
            raise Problem("LibreOffice could not open a workbook; is Calc installed?")
        sheet = openpyxl.load_workbook(Path(scratch, workbook.name), data_only=True).worksheets[0]
        return [cell.value for (cell,) in sheet[cells]]
