"""LibreOffice Calc: adding the functions and the menu to a user's profile, and running Calc without a window."""

import os
import re
import shutil
import signal
import subprocess
import sys
import tempfile
from html import unescape
from pathlib import Path
from typing import Any

from ...files import Problem, write_whole
from .. import MARK
from . import basic, menu

NAME = "LibreOffice"
_SCRIPT = "user/Scripts/python/xlmort_calc.py"
"""Version 0.1.0 installed this, and it is removed on an upgrade."""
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
    with subprocess.Popen(command, stdin=quiet, stdout=quiet, stderr=quiet, start_new_session=True) as process:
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


def _settings(profile: Path) -> Path:
    return _root(profile) / "user/registrymodifications.xcu"


def _module(profile: Path, name: str) -> Path:
    return _index(profile).with_name(f"{name}.xba")


def _entry(name: str) -> re.Pattern[str]:
    return re.compile(rf'[ \t]*<library:element library:name="{name}"\s*/>\r?\n?')


def _sources() -> dict[str, str]:
    python = Path(sys.executable)
    windowless = python.with_name("pythonw.exe")
    return basic.sources(windowless if sys.platform == "win32" and windowless.exists() else python)


def _read(path: Path) -> str:
    return path.read_bytes().decode("utf-8", "surrogateescape") if path.is_file() else ""


def _write(path: Path, text: str) -> None:
    if text != _read(path):
        write_whole(path, text.encode("utf-8", "surrogateescape"))


def _ours(profile: Path) -> list[Path]:
    paths = [*(_module(profile, name) for name in basic.MODULES), _root(profile) / _SCRIPT]
    return [path for path in paths if MARK in _read(path)]


def is_installed(profile: Path) -> bool:
    return bool(_ours(profile))


def is_current(profile: Path) -> bool:
    """Whether the profile has today's functions and menu, and points at this Python."""
    # LibreOffice saves a module again with other escapes and line ends.
    return menu.is_in(_read(_settings(profile))) and all(
        source.strip() in unescape(_read(_module(profile, name))).replace("\r\n", "\n")
        and _entry(name).search(_read(_index(profile)))
        for name, source in _sources().items()
    )


def cautions(profile: Path) -> list[str]:
    """What may undo an installation."""
    if not (_root(profile) / ".lock").exists():
        return []
    return ["LibreOffice seems to be open, and drops the menu when it closes. Close it, and install again."]


def install(profile: Path) -> list[Path]:
    index = _index(profile)
    contents = {_module(profile, name): basic.stored(name, source) for name, source in _sources().items()}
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
    for name in basic.MODULES:
        if not _entry(name).search(listing):
            listing = listing.replace(_END, f' <library:element library:name="{name}"/>\n{_END}')
    contents[_settings(profile)] = menu.added(_read(_settings(profile)))
    for path, text in (contents | {index: listing}).items():
        _write(path, text)
    for path in set(_ours(profile)) - set(contents):
        path.unlink()
    return list(contents)


def uninstall(profile: Path) -> list[Path]:
    ours, listing = _ours(profile), _read(_index(profile))
    for path in ours:
        listing = _entry(path.stem).sub("", listing)
    _write(_index(profile), listing)
    _write(_settings(profile), menu.removed(_read(_settings(profile))))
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
