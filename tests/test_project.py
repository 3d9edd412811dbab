"""The direction of imports, the cost of starting, and the package as it is installed."""

import ast
import importlib.util
import os
import shutil
import subprocess
import sys
import sysconfig
import venv

import openpyxl
import pytest

from tests.shared import PAPERS, ROOT
from xlmort import __version__

MAY_IMPORT = {
    "notation": set(),
    "files": set(),
    "findings": set(),
    "settings": {"notation", "files"},
    "estimators": {"findings"},
    "functions": {"estimators", "notation", "findings"},
    "surveys": {"estimators", "notation", "findings", "files"},
    "assessment": {"functions", "estimators", "surveys", "findings", "notation"},
    "workbooks": {"assessment", "functions", "estimators", "surveys", "notation", "settings", "files", "findings"},
    "hosts": {"analysis", "workbooks", "surveys", "functions", "estimators", "settings", "files"},
    "analysis": {"workbooks", "assessment", "surveys", "settings", "findings", "files"},
    "cli": {"analysis", "hosts", "workbooks", "surveys", "functions", "settings", "files"},
    "__init__": {"analysis", "functions", "files"},
    "__main__": {"cli"},
}


def imported_parts(path):
    package = ".".join(path.relative_to(ROOT).parts[:-1])
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        names = [each.name for each in node.names] if isinstance(node, ast.Import | ast.ImportFrom) else []
        if isinstance(node, ast.ImportFrom):
            module = importlib.util.resolve_name("." * node.level + (node.module or ""), package)
            names = [f"{module}.{name}" for name in names]
        yield from (name.split(".")[1] for name in names if name.startswith("xlmort."))


def test_imports_run_one_way():
    found = {part: set() for part in MAY_IMPORT}
    for path in (ROOT / "xlmort").rglob("*.py"):
        part = path.relative_to(ROOT / "xlmort").parts[0].removesuffix(".py")
        found[part] |= set(imported_parts(path)) & MAY_IMPORT.keys() - {part}
    assert found == MAY_IMPORT


@pytest.mark.parametrize(
    ("package", "unknown"),
    [
        ("surveys/opening", "recognising extracting"),
        ("surveys/recognising", "extracting"),
        ("surveys/extracting", "recognising"),
        ("workbooks/sheets", "templates surveys assessment estimators"),
    ],
)
def test_the_steps_know_little_of_each_other(package, unknown):
    for path in (ROOT / "xlmort" / package).glob("*.py"):
        modules = [
            node.module or "" for node in ast.walk(ast.parse(path.read_bytes())) if isinstance(node, ast.ImportFrom)
        ]
        assert not {part for module in modules for part in module.split(".")} & set(unknown.split()), path


def test_released_import_paths_still_work(tmp_path):
    from xlmort.surveys.reading import read_survey
    from xlmort.surveys.survey import Options
    from xlmort.workbooks.assessment import Given, assess
    from xlmort.workbooks.filling import survey_workbook
    from xlmort.workbooks.templates import TEMPLATES
    from xlmort.workbooks.writing import render

    survey, given = read_survey(ROOT / "examples/simulated-ages.csv", Options(layout="ages")), Given({"tmax": 18})
    results = [assess(group, survey, given) for group in survey.groups]
    assert results[0].rates["M"].value == pytest.approx(0.3)
    assert render(survey_workbook("ages.csv", survey, results, given)).startswith(b"PK")
    assert len(TEMPLATES) == 7
    assert all(importlib.util.find_spec(f"xlmort.hosts.{name}") for name in ("udfs", "worker"))


def test_the_first_formula_waits_for_numpy_alone():
    code = "import sys, xlmort; xlmort.call('SOLVE_ZA', 0.3); print(*sys.modules)"
    loaded = set(subprocess.check_output([sys.executable, "-c", code], text=True).split())
    assert "numpy" in loaded
    assert not loaded & {"scipy", "xlwings", "openpyxl", "xlsxwriter", "formualizer"}


def test_the_citation_has_this_version():
    assert f"\nversion: {__version__}\n" in (ROOT / "CITATION.cff").read_text()


@pytest.mark.parametrize("source", ["wheel", "git"])
def test_installed_outside_the_checkout(source, tmp_path):
    """A new environment that borrows this one's libraries, but not its xlmort."""
    project = tmp_path / "project"
    shutil.copytree(ROOT / "xlmort", project / "xlmort", ignore=shutil.ignore_patterns("__pycache__"))
    for name in ("pyproject.toml", "README.md", "LICENSE", ".gitignore"):
        shutil.copy(ROOT / name, project)
    if source == "wheel":
        subprocess.run([sys.executable, "-m", "build", "--wheel", "--no-isolation"], cwd=project, check=True)
        wanted = str(next(project.glob("dist/*.whl")))
    elif shutil.which("git"):
        for command in ("init -q", "add .", "-c user.name=test -c user.email=test@example.org commit -qm test"):
            subprocess.run(["git", *command.split()], cwd=project, check=True)
        wanted = f"git+{project.as_uri()}"
    else:
        pytest.skip("git is not installed")

    venv.create(tmp_path / "env", symlinks=os.name != "nt")
    paths = sysconfig.get_paths("venv", {"base": tmp_path / "env", "platbase": tmp_path / "env"})
    libraries = sysconfig.get_path("purelib")
    if os.name == "nt":  # pywin32 is found only through a .pth file of its own
        libraries = f"import site; site.addsitedir({libraries!a})"
    (tmp_path / paths["purelib"] / "libraries.pth").write_text(libraries)
    python, command = (os.path.join(paths["scripts"], name) for name in ("python", "xlmort"))
    flags = ["-q", "--no-deps", "--no-index", "--no-build-isolation", "--ignore-installed"]
    subprocess.run([python, "-m", "pip", "install", *flags, wanted], check=True, cwd=tmp_path)
    assert "env" in subprocess.check_output(
        [python, "-c", "import xlmort; print(xlmort.__file__)"], cwd=tmp_path, text=True
    )
    for arguments in (
        ["fill", PAPERS / "djabali-56-stocks.csv"],
        ["templates"],
        ["install", "excel", "--into", "start"],
    ):
        subprocess.run([command, *arguments], cwd=tmp_path, check=True)
    assert openpyxl.load_workbook(tmp_path / "djabali-56-stocks-xlmort.xlsx").active.title == "Many stocks"
    assert len(list(tmp_path.glob("templates/*.xlsx"))) == 7
