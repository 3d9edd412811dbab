"""The manual's examples run, and its links lead somewhere."""

import doctest
import re
import shlex
import shutil

import pytest

from tests.shared import ROOT
from xlmort.cli import main
from xlmort.functions import reference
from xlmort.functions.catalogue import CATALOGUE
from xlmort.functions.engine import new_workbook

PAGES = {path: path.read_text(encoding="utf-8") for path in [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]}
TEXT = "\n".join(PAGES.values())
COMMANDS = re.findall(r"```console\n\$ python run\.py (.*?)\n(.*?)```", TEXT, re.DOTALL)
FORMULAS = re.findall(r"^\| `(=.*?)` \| (.*?) \|", TEXT, re.MULTILINE)


@pytest.fixture
def checkout(tmp_path, monkeypatch):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize(("command", "shown"), COMMANDS, ids=[command for command, _ in COMMANDS])
def test_commands_print_what_is_shown(command, shown, checkout, capsys):
    assert main(shlex.split(command)) == 0
    printed = capsys.readouterr().out
    assert doctest.OutputChecker().check_output(shown, printed, doctest.ELLIPSIS), printed


def test_the_readmes_first_command(checkout, tmp_path):
    assert main(shlex.split(re.search(r"^python run\.py (fill .*)", TEXT, re.MULTILINE)[1])) == 0
    assert list(tmp_path.glob("*.xlsx"))


@pytest.mark.parametrize(("formula", "shown"), FORMULAS)
def test_formulas_give_what_is_shown(formula, shown):
    workbook = new_workbook(CATALOGUE)
    workbook.add_sheet("Sheet")
    workbook.set_formula("Sheet", 1, 1, formula)
    result = workbook.evaluate_cell("Sheet", 1, 1)
    assert shown == (result if isinstance(result, str) else f"{result:.{len(shown.partition('.')[2])}f}")


def test_python_examples():
    test = doctest.DocTestParser().get_doctest(TEXT, {}, "manual", None, 0)
    failed, attempted = doctest.DocTestRunner().run(test)
    assert (failed, attempted > 0, len(COMMANDS) > 3, len(FORMULAS) > 7) == (0, True, True, True)


def test_the_reference_is_what_the_catalogue_gives():
    assert PAGES[ROOT / "docs/functions.md"] == reference.markdown() + "\n"


@pytest.mark.parametrize("path", PAGES, ids=lambda path: path.name)
def test_links(path):
    targets = re.findall(r'\]\((?!http|#)([^)#]+)|src="([^"]+)"', PAGES[path])
    assert [target for pair in targets if not (path.parent / (target := "".join(pair))).exists()] == []
