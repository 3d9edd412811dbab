"""Changing how a file is read, on the Reading sheet of its workbook."""

import json

import openpyxl
import pytest

import xlmort
from tests.calc import recompute
from tests.surveys.saving import fill, text_file
from tests.surveys.test_columns import CATCH, TABLE, in_hauls
from tests.surveys.test_exports import EXPECTED, EXPORTS
from xlmort.cli import main


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def change(path, **changes):
    """Type beside a label, or under a heading in a row: `Role={"Zork": "count"}`, `Layout="ages"`."""
    workbook = openpyxl.load_workbook(path)
    rows = {row[0].value: row for row in workbook["Reading"].iter_rows()}
    for label, typed in changes.items():
        headings = [cell.value for cell in rows["Heading in the file" if label == "Role" else "Life history"]]
        for heading, value in typed.items() if isinstance(typed, dict) else [(None, typed)]:
            rows[label][headings.index(heading) if heading else 1].value = value
    workbook.save(path)
    return path


@pytest.mark.parametrize("name", EXPECTED)
def test_an_unchanged_sheet_gives_the_same_result(name):
    first = fill(EXPORTS / name, [*EXPECTED[name]["options"].split(), "-o", "first.xlsx"])
    again = fill(EXPORTS / name, "--reading first.xlsx")
    assert (again["groups"], again["columns"]) == (first["groups"], first["columns"])


def test_changes_are_obeyed_and_kept_for_the_next_run(tmp_path, bare_calc):
    path = text_file(tmp_path / "a.csv", in_hauls("=Zork", 1, 3))
    assert main(["fill", "a.csv", "--linf", "42", "--k", "0.45"]) == 0
    change("a-xlmort.xlsx", Role={"=Zork": "raising factor"}, Groups="haul")
    assert main(["fill", "a.csv", "--reading", "a-xlmort.xlsx"]) == 0
    change("a-xlmort-2.xlsx", **{"1": {"K": 0.9}})
    recompute(bare_calc, tmp_path / "a-xlmort-2.xlsx")  # saved by a real spreadsheet program
    found = fill(path, "--reading recomputed/a-xlmort-2.xlsx")["groups"]
    expected = xlmort.analyse(path, linf=42, k=0.45, by="haul", raise_by="D", life_history={"1": {"k": 0.9}})
    assert found == json.loads(expected.as_json())["groups"]
    assert found[1]["fish"] == 3 * sum((n + 1) // 2 for n in CATCH)
    assert fill(path, "--reading a-xlmort-2.xlsx --by sample --k 0.3")["groups"] != found


def test_a_change_outlasts_a_repeated_flag_and_gives_way_to_a_new_one(tmp_path):
    path = text_file(tmp_path / "a.csv", [["Length (cm)", "N"], *TABLE])
    fill(path, "--linf 42 --k 0.45 -o first.xlsx")
    change("first.xlsx", **{"Every group": {"K": 0.9}})
    for flags, k, warned in (("--linf 42 --k 0.45", 0.9, False), ("--k 0.9", 0.9, False), ("--k 0.3", 0.3, True)):
        result = fill(path, f"{flags} --reading first.xlsx")
        assert result["groups"] == fill(path, f"--linf 42 --k {k}")["groups"]
        assert any("overrules" in text for text in result["warnings"]) == warned


@pytest.mark.parametrize(
    ("rows", "answer", "marked"),
    [
        ([["TL", "FL", "N"], *([x, x - 2, n] for x, n in TABLE)], {"Role": {"TL": "length"}}, 2),
        ([["Port", *(x for x, _ in TABLE)], ["a", *CATCH]], {"Layout": "lengths"}, 1),
        ([["Foo", "Bar"], *TABLE], {"Role": {"Foo": "length", "Bar": "count"}}, 2),
    ],
)
def test_a_question_comes_as_the_sheet_alone(rows, answer, marked, tmp_path, capsys):
    text_file(tmp_path / "a.csv", rows)
    assert main(["fill", "a.csv"]) == 1
    assert '--reading "a-reading.xlsx"' in capsys.readouterr().err
    workbook = openpyxl.load_workbook("a-reading.xlsx")
    assert workbook.sheetnames == ["Reading"]
    assert sum(cell.fill.fgColor.rgb == "FFFFC98B" for row in workbook.active for cell in row) == marked
    assert fill("a.csv", ["--reading", change("a-reading.xlsx", **answer)])["groups"][0]["table"] == TABLE


def test_the_sheet_holds_settings_only(tmp_path):
    xlmort.analyse(text_file(tmp_path / "a.csv", [["Length", "N"], *TABLE])).save("first.xlsx")
    workbook = openpyxl.load_workbook("first.xlsx")
    rows = {row[0].value: row for row in workbook["Reading"].iter_rows()}
    for label, flag in (("Groups", "--output"), ("Sheet", "--life-history"), ("Dates", "--force")):
        rows[label][1].value, rows[label][3].value = "stolen.xlsx", flag
    workbook.save("first.xlsx")
    assert fill("a.csv", "--reading first.xlsx")["groups"][0]["table"] == TABLE
    assert sorted(path.name for path in tmp_path.iterdir()) == ["a.csv", "first.xlsx"]
    with pytest.raises(xlmort.Problem, match='Reading sheet: Class width: "wide" must be a number'):
        xlmort.analyse("a.csv", reading=change("first.xlsx", **{"Class width": "wide"}))
    with pytest.raises(xlmort.Problem, match="no Reading sheet"):
        xlmort.analyse("a.csv", reading="a.csv")


def test_analyse_gives_what_fill_prints_and_obeys_a_reading(tmp_path):
    path = EXPORTS / "raising_factors.csv"
    result, printed = xlmort.analyse(path, linf=60, k=0.3, by="haul"), fill(path, "--linf 60 --k 0.3 --by haul")
    assert [{key: getattr(group, key) for key in printed["groups"][0]} for group in result.groups] == printed["groups"]
    assert (result.warnings, result.notes, result.columns) == (
        printed["warnings"],
        printed["notes"],
        printed["columns"],
    )
    assert all(finding.kind for finding in result.notes)
    assert xlmort.analyse(path, reading=result.reading, linf=60, k=0.3).groups == result.groups
    result.save(tmp_path / "out.xlsx")
    with pytest.raises(xlmort.Problem, match="already exists"):
        result.save(tmp_path / "out.xlsx")
    with pytest.raises(TypeError, match='no setting "lnf"'):
        xlmort.analyse(path, lnf=60)
