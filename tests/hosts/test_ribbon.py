"""The ribbon: its XML, and each button from the add-in's VBA to Python and back."""

import datetime
import re
import shutil
import zipfile
from pathlib import Path
from xml.etree import ElementTree

import openpyxl
import pytest
from oletools.olevba import VBA_Parser

from tests.hosts.model import Excel
from tests.hosts.surveys import LENGTHS, filled, numbers, texts
from xlmort.functions.catalogue import CATALOGUE
from xlmort.hosts.buttons.listing import TEMPLATE_FILES, pressable
from xlmort.workbooks.templates import TEMPLATES
from xlmort.workbooks.writing import render

# From Microsoft's customUI.xsd of 2006: what each element that we use may hold. It allows more than is listed here.
_NAMED = {"id", "tag", "label", "keytip", "visible"}
_CONTROL = _NAMED | {"imageMso", "screentip", "supertip", "enabled", "description", "showLabel", "showImage"}
SCHEMA = {
    (None, "customUI"): (set(), 1),
    ("customUI", "ribbon"): ({"startFromScratch"}, 1),
    ("ribbon", "tabs"): (set(), 100),
    ("tabs", "tab"): (_NAMED, 100),
    ("tab", "group"): (_NAMED | {"imageMso", "screentip", "supertip"}, 1000),
    ("group", "button"): (_CONTROL | {"onAction", "size"}, 0),
    ("group", "menu"): (_CONTROL | {"itemSize", "size"}, 1000),
    ("menu", "button"): (_CONTROL | {"onAction"}, 0),
}


def faults(element, parent=None):
    name = element.tag.removeprefix("{http://schemas.microsoft.com/office/2006/01/customui}")
    if name == element.tag or (parent, name) not in SCHEMA:
        return [f"{element.tag} in {parent}"]
    attributes, most_children = SCHEMA[parent, name]
    forms = {"id": r"[A-Za-z_][\w.-]*", "imageMso": r"[A-Za-z_][\w.-]*", "size": "normal|large"}
    found = [f"{key} of {name}" for key in element.attrib if key not in attributes]
    found += [it for key, it in element.attrib.items() if not re.fullmatch(forms.get(key, ".{1,1024}"), it)]
    found += [f"no id in {name}"] * ("id" in attributes and "id" not in element.attrib)
    found += [f"too much in {name}"] * (len(element) > most_children or bool(element.text))
    return found + [fault for child in element for fault in faults(child, name)]


@pytest.fixture(scope="module")
def ribbon(add_in):
    """Found as Excel finds it, by the package's relationships."""
    with zipfile.ZipFile(add_in) as package:
        kind = "http://schemas.microsoft.com/office/2007/relationships/ui/extensibility"
        (found,) = [each for each in ElementTree.fromstring(package.read("_rels/.rels")) if each.get("Type") == kind]
        assert b'<Default Extension="xml"' in package.read("[Content_Types].xml")
        return package.read(found.get("Target"))


def test_the_ribbon_follows_the_schema(ribbon):
    root = ElementTree.fromstring(ribbon)
    assert faults(root) == []
    ids = [each.get("id") for each in root.iter() if each.get("id")]
    assert len(ids) == len(set(ids))
    assert faults(ElementTree.fromstring(ribbon.replace(b'size="large"', b'size="big"', 1))) == ["big"]


def test_each_callback_exists_and_each_button_is_there(ribbon, add_in):
    buttons = [each for each in ElementTree.fromstring(ribbon).iter() if each.tag.endswith("}button")]
    assert [each.get("tag") for each in buttons] == [button.name for button in pressable()]
    standard = "".join(code for *_, code in VBA_Parser(str(add_in)).extract_macros() if "VB_Base" not in code)
    for each in buttons:
        assert f"Public Sub {each.get('onAction')}(control As IRibbonControl)" in standard


class Keeping:
    """A link that keeps each workbook that Python asks Excel to open."""

    def __init__(self, link, folder):
        self.link, self.folder, self.opened, self.temporary = link, folder, [], []

    def call(self, module, name, arguments):
        reply = self.link.call(module, name, arguments)
        if name == "step" and reply[1] == "open":
            self.temporary.append(Path(reply[2]))
            self.opened.append(Path(shutil.copy(reply[2], self.folder / f"opened{len(self.opened)}.xlsx")))
            return [*reply[:2], str(self._inputs(self.opened[-1]))]
        return reply

    @staticmethod
    def _inputs(path):
        """The model of Excel takes minutes over a whole template, so it is given the sheets without formulas."""
        source, target = openpyxl.load_workbook(path, read_only=True), openpyxl.Workbook(write_only=True)
        for name in [each for each in source.sheetnames if each in ("Reading", "Survey (copy)")] or ["Other"]:
            sheet = target.create_sheet(name)
            for row in source[name].values if name in source else ():
                sheet.append(row)
        source.close()
        target.save(path.with_stem(f"{path.stem} inputs"))
        return path.with_stem(f"{path.stem} inputs")


@pytest.fixture
def kept(link, tmp_path):
    return Keeping(link, tmp_path)


@pytest.fixture
def excel(kept):
    return Excel(kept)


def set_on_reading(excel, label, value, down=0, right=0):
    row, column = next(
        (i, j) for i, cells in enumerate(excel.cells("Reading")) for j, cell in enumerate(cells) if cell == label
    )
    excel.do(f'Worksheets("Reading").Cells({row + 1 + down}, {column + 1 + right}).Value = {value}')


def test_analyse_and_analyse_again_equal_fill(excel, kept, tmp_path):
    excel.type_in(LENGTHS)
    before = excel.cells(1)
    assert excel.press("analyse") == ""
    assert numbers(kept.opened[0]) == numbers(filled(tmp_path, LENGTHS))
    assert excel.app.sheet(1, workbook=excel.app.workbooks()[0]).rows() == before
    assert not kept.temporary[0].parent.exists()

    set_on_reading(excel, "L∞", 42, down=1)
    set_on_reading(excel, "K", 0.45, down=1)
    assert excel.press("again") == ""
    assert numbers(kept.opened[1]) == numbers(filled(tmp_path, LENGTHS, "--linf", "42", "--k", "0.45"))
    assert numbers(kept.opened[1]) != numbers(kept.opened[0])
    set_on_reading(excel, "K", '"fast"', down=1)
    assert excel.press("again") == 'In the Reading sheet: K: "fast" must be a number above 0.'


def test_the_selection_is_analysed_and_stays_so(excel, kept, tmp_path):
    excel.type_in([["age", "catch"], [1.0, 90.0], [2.0, 40.0], [3.0, 20.0]])
    excel.type_in(LENGTHS, top=7)
    excel.do('Range("A7:F500").Select')
    assert excel.press("analyse") == excel.press("again") == ""
    assert numbers(kept.opened[0]) == numbers(kept.opened[1]) == numbers(filled(tmp_path, LENGTHS))
    assert f"the selection A7:B{6 + len(LENGTHS)} on" in texts(kept.opened[0], "Reading")


def test_a_question_is_asked_and_answered_on_the_reading_sheet(excel, kept, tmp_path):
    rows = [["Kolom", "Zzz"], *LENGTHS[1:]]
    excel.type_in(rows)
    assert excel.press("analyse") == ""
    assert excel.sheets == ["Reading", "Survey (copy)"]
    assert "--" not in texts(kept.opened[0]).partition("Column A")[0]
    set_on_reading(excel, "Role", '"length"', right=1)
    set_on_reading(excel, "Role", '"count"', right=2)
    assert excel.press("again") == ""
    assert numbers(kept.opened[1]) == numbers(filled(tmp_path, rows, "--length-column", "A", "--count-column", "B"))


def test_advice_in_the_results_names_cells(excel, kept, tmp_path):
    ages = [[float(age), 1024 / 2**age] for age in range(1, 9)]
    rows = [["species", "age", "catch"], *([name, *row] for name in ("Mullus", "Survey (copy)") for row in ages)]
    excel.type_in(rows)
    assert excel.press("analyse") == ""
    assert "“Groups” = species splits them" in texts(kept.opened[0])
    set_on_reading(excel, "Groups", '"species"', right=1)
    assert excel.press("again") == ""
    assert "--tmax" in texts(filled(tmp_path, rows, "--by", "species"), "Mullus")
    assert "“Maximum age”" in texts(kept.opened[1], "Mullus")
    assert [name for name in [*numbers(kept.opened[1]), "Reading"] if "--" in texts(kept.opened[1], name)] == [
        "Reading"
    ]


def test_the_copy_keeps_dates_as_dates_and_text_as_text(excel, kept):
    day = datetime.datetime(2021, 6, 1)
    excel.type_in([["date", *LENGTHS[0], "remark"], *([day, *row] for row in LENGTHS[1:])])
    excel.do("""Range("D2").Value = "'=1+1" """)
    assert excel.press("analyse") == ""
    copy = openpyxl.load_workbook(kept.opened[0])["Survey (copy)"]
    assert (copy["A2"].value, copy["D2"].value, copy["D2"].data_type) == (day, "=1+1", "s")


@pytest.mark.parametrize(
    ("change", "button", "words"),
    [
        ('Range("B5").Value = "2o"', "analyse", 'heet "Sheet1", cell B5'),
        ('Range("B5").Formula = "=1/0"', "analyse", "cell B5"),
        ("Cells.ClearContents", "analyse", 'The sheet "Sheet1" is empty.'),
        ('Range("A1:B4,A9:B12").Select', "analyse", "select one block"),
        ('Range("H1:J9").Select', "analyse", "The selected cells are empty"),
        ("", "again", "needs a workbook that Analyse opened"),
        ("", "explain", "A1 has no xlmort function"),
        ("", "../other", "another version"),
    ],
)
def test_a_failure_is_one_plain_message(excel, kept, change, button, words):
    excel.type_in(LENGTHS)
    excel.do(change)
    assert words in excel.press(button)
    assert kept.opened == []


@pytest.mark.parametrize(
    ("formula", "words"),
    [
        ("=2*HAMEL_COPE_M(B1+B2)", "With your numbers: 5.4/10"),
        ('=XLMORT_CHECK(1,""HAMEL_COPE_M"",B1)', "HAMEL_COPE_M = 1.35."),
        ("=PAULY_M(30,-B1,27)", "#NUM! because K must be above 0"),
        ("=CATCH_CURVE_Z({1;2;3},C1:C3,,3)", "CATCH_CURVE_Z = 0.693147."),
    ],
)
def test_explain_this_cell(excel, formula, words):
    excel.type_in([[None, 4.0, 400.0], [None, 6.0, 200.0], [None, None, 100.0]])
    excel.do(f'Range("E2").Formula = "{formula}"\nRange("E2").Select')
    said = excel.press("explain")
    assert said.startswith("E2 shows")
    assert words in said


def test_new_template_and_help(excel, kept):
    button, file = next(iter(TEMPLATE_FILES.items()))
    assert excel.press(button) == excel.press("help") == ""
    assert kept.opened[0].read_bytes() == render(TEMPLATES[file]())
    assert all(f"{name}(" in texts(kept.opened[1], "Functions") for name in CATALOGUE)
    assert set(CATALOGUE) <= set(excel.trace.split("|"))  # each was described to the function wizard
