"""run.py and the double-click file, on Pythons and in folders that used to defeat them."""

import importlib.util
import os
import shutil
import subprocess
import sys
import sysconfig
import venv
from pathlib import Path

import pytest

from tests.shared import ROOT
from xlmort.cli import main
from xlmort.hosts.excel import add_in

DOUBLE_CLICK = "Install xlmort.cmd"
STORE = r"C:\Program Files\WindowsApps\PythonSoftwareFoundation.Python.3.12_3.12.2800.0_x64__qbz5n2kfra8p0"
on_windows = pytest.mark.skipif(sys.platform != "win32", reason="needs Windows' cmd")


@pytest.fixture
def run():
    specification = importlib.util.spec_from_file_location("run", ROOT / "run.py")
    specification.loader.exec_module(module := importlib.util.module_from_spec(specification))
    module.environment = lambda *_: pytest.fail("nothing should be installed")
    return module


@pytest.mark.parametrize(("platform", "words"), [("win32", "is 32-bit"), ("win-arm64", "is for ARM")])
def test_a_python_for_another_processor_is_named(run, monkeypatch, platform, words):
    assert run.main(["--fit-to-install"]) == 0
    monkeypatch.setattr(sysconfig, "get_platform", lambda: platform)
    assert run.main(["--fit-to-install"]) == 1
    with pytest.raises(SystemExit, match=words):
        run.main(["fill", "survey.csv"])


def test_the_stores_python_installs_nothing(run, monkeypatch, tmp_path, capsys):
    monkeypatch.setattr(sys, "base_prefix", STORE)
    with pytest.raises(SystemExit, match="Microsoft Store"):
        run.main(["install", "excel"])
    assert main(["install", "excel", "--into", str(tmp_path)]) == 1
    assert "Microsoft Store" in capsys.readouterr().err
    assert not list(tmp_path.iterdir())


def test_an_environment_from_the_store_or_from_a_python_that_has_gone_is_outdated(run, tmp_path):
    for home, outdated in ((STORE, True), (tmp_path / "gone", True), (tmp_path, False)):
        (tmp_path / "pyvenv.cfg").write_text(f"home = {home}\n", encoding="utf-8")
        assert run.is_outdated(tmp_path) == outdated


def as_released(folder):
    """The folder as version 0.1.0 left it after its set-up, but borrowing this Python's libraries."""
    shutil.copytree(ROOT / "xlmort", folder / "xlmort", ignore=shutil.ignore_patterns("__pycache__"))
    for name in ("run.py", "pyproject.toml", DOUBLE_CLICK):
        shutil.copy(ROOT / name, folder)
    venv.create(folder / ".venv", symlinks=os.name != "nt")
    packages = Path(sysconfig.get_path("purelib", "venv", {"base": folder / ".venv"}))
    (packages / "_editable_impl_xlmort.pth").write_bytes(str(folder).encode())
    libraries = str(Path(importlib.util.find_spec("numpy").origin).parent.parent)
    (packages / "libraries.pth").write_text(f"import site; site.addsitedir({libraries!a})")
    project = (folder / "pyproject.toml").read_text(encoding="utf-8")
    (folder / ".venv/installed.txt").write_text(f"{folder.resolve()}\n{project}", encoding="utf-8")
    with open(folder / "xlmort/__init__.py", "a", encoding="utf-8") as file:
        file.write('__version__ = "in this folder"\n')
    return packages


@pytest.mark.parametrize("name", ["Pêche", "Álvaro"])
def test_a_folder_with_an_accent_is_mended_without_installing_again(name, tmp_path):
    packages = as_released(tmp_path / name)
    done = subprocess.run([sys.executable, tmp_path / name / "run.py", "--version"], capture_output=True)
    assert (done.stdout.strip(), done.stderr) == (b"xlmort in this folder", b"")
    assert (packages / "_editable_impl_xlmort.pth").read_bytes().isascii()


def double_click(folder, python_folder):
    path = os.pathsep.join([str(python_folder), os.path.expandvars(r"%SystemRoot%\System32")])
    homes = dict.fromkeys(("APPDATA", "LOCALAPPDATA", "PROGRAMFILES"), str(folder.parent / "home"))
    command = f'"{os.environ["COMSPEC"]}" /c ""{folder / DOUBLE_CLICK}" "'  # as Explorer runs it
    done = subprocess.run(command, env=os.environ | homes | {"PATH": path}, input=b"\r\n", capture_output=True)
    return done.returncode, (done.stdout + done.stderr).decode(errors="replace")


@on_windows
def test_the_double_click_file_installs_from_an_awkward_folder(tmp_path):
    as_released(folder := tmp_path / "Pêche & Mer (1)")
    status, said = double_click(folder, sys.base_prefix)
    assert (status, "xlmort is installed." in said) == (0, True), said
    assert add_in.is_installed(tmp_path / "home/Microsoft/Excel/XLSTART")
    assert "Pêche & Mer (1)" in (folder / "xlmort-doctor.txt").read_text(encoding="utf-8")


@on_windows
def test_the_double_click_file_says_what_is_missing(tmp_path):
    (folder := tmp_path / "Pêche & Mer (1)").mkdir()
    shutil.copy(ROOT / DOUBLE_CLICK, folder)
    assert "Extract All" in double_click(folder, tmp_path)[1]
    shutil.copy(ROOT / "run.py", folder)
    status, said = double_click(folder, tmp_path)
    assert (status, "https://www.python.org/downloads/windows/" in said) == (1, True), said


def test_the_double_click_file_has_what_cmd_needs():
    content = (ROOT / DOUBLE_CLICK).read_bytes()
    assert content.isascii()
    assert content.count(b"\n") == content.count(b"\r\n")


def test_redirected_output_keeps_its_signs():
    environment = {name: value for name, value in os.environ.items() if name != "PYTHONIOENCODING"}
    environment |= {"LC_ALL": "C", "PYTHONCOERCECLOCALE": "0", "PYTHONUTF8": "0"}
    printed = subprocess.check_output([sys.executable, "-m", "xlmort", "explain", "PAULY_M"], env=environment)
    assert "L∞" in printed.decode("utf-8")
