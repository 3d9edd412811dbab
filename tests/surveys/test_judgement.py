"""Files that must be refused with their cause, or read with a remark."""

import datetime
import math
import re
import zipfile

import numpy as np
import pytest
import xlsxwriter

from tests.surveys.saving import FORMATS, Refusal, fill, xlsx_file
from xlmort.surveys.opening import spreadsheet_files, text_files

TABLE = [[11, 90], [13, 60], [15, 30], [17, 9]]
FISH = "".join(f"{20 + i * 7 % 13}\n" for i in range(80))


@pytest.fixture
def run(tmp_path):
    def run(text, flags=""):
        (tmp_path / "survey.csv").write_text(text.replace("|", "\n"), encoding="utf-8")
        return fill(tmp_path / "survey.csv", flags)

    return run


@pytest.mark.parametrize(
    ("text", "cause", "flags"),
    [
        ("TL,FL|21,19|25,22|21,20|30,27", "--length-column", "--length-column TL"),
        ("length,catch,number|11,90,9|13,60,6|15,30,3", "--count-column", "--count-column number"),
        ("11,90|13,60|15,30", "--length-column or --age-column", "--length-column A --count-column B"),
        ("year,1,2,3,4|2020,90,60,30,9", "--layout ages", "--layout ages"),
        ("age;cpue|1;9,125|2;4,250|3;2,125", "--decimal", "--decimal comma"),
        ("length,n|10,90|12,60|15,30|19,9", "--width", "--width 5"),
        ("lower limit,n|10,90|12,60|16,30|22,9", "--width", "--width 2"),
        (f"length|{FISH}250", 'row 82.*"250".*--width', "--width 2"),
        ("length|11|13|15|17|19", "--layout fish", "--layout fish"),
    ],
)
def test_two_readings_stop_and_a_flag_settles_it(text, cause, flags, run):
    with pytest.raises(Refusal, match=cause):
        run(text)
    assert run(text, flags)["groups"][0]["table"]


@pytest.mark.parametrize(
    ("text", "flags", "cause"),
    [
        ("length,n|11,90|13,-6|15,30", "", r"row 3, column B.*negative"),
        ("length,n|11,90|l3,60|15,30", "", r'row 3, column A.*"l3"'),
        ("length,n|1l,90|13,60|15,30", "", r'row 2, column A.*"1l"'),
        ("length,n|11,90|13,60|15,3O", "", r'row 4, column B.*"3O"'),
        ("length,n|11,90|,60|15,30|17,2", "", r"row 3.*no length"),
        ("length,n|11,90|13,#REF!|15,30", "", r"row 3.*#REF!"),
        ("length,n|11,5,90|13,5,60|15,5,30", "", r"row 2 has more cells"),
        (f"length|{FISH}2O", "", r'row 82.*"2O"'),
        (f"length|21|abc|{FISH}", "", r'row 3.*"abc"'),
        ("length,n|11,90|13,60|length,%|11,60|13,40", "", "second table starts at row 4"),
        ("length (mm),n|11,90|13,60|15,30", "--unit cm", "in mm, but --unit says cm"),
        ("length,n|11,90|13,60|15,30", "--by sex", 'names no column.*"length", "n"'),
        ("date,length,n|1/6/2021,11,90|1/7/2021,13,60", "--by month", "--dates dmy"),
        ("length,n|11,0|13,0|15,0", "", "no fish"),
        ("year,effort,cpue|2001,5,9|2002,6,11|2003,7,4", "", "does not fall in 2001–2002"),
        ("Linf,K|40,-0.2", "", "row 2, column B.*negative"),
        ("length,n|inf,4|13,60|15,30|17,2", "", 'row 2, column A.*"inf"'),
        ("Length frequencies|2020,2021,2022|4,5,1|9,3,1|7,7,2", "", "no heading"),
        ("month,length|a,11|a,13|a,15|a,17|a,19|b,11|b,13|b,15|b,17|b,19", "", "--layout fish"),
        ("Linf,K|40 ft,0.2|30 ft,0.3", "", 'row 2, column A.*"40 ft"'),
        ("length,n|11,90|13,60|15,30|17,9|190,2", "", 'row 6, column A.*"190" is far above'),
        ("age,n|1,90|2,60|3,30|4,9|55,2", "", 'row 6, column A.*"55" is far above'),
        ("length,n|10/12,90|12/14,60|14/16,30", "", 'row 2, column A.*"10/12"'),
        ("Jan,Feb,Mar|21,30,25|28,22,21|24,24,30|22,27,23", "--length-column A", "list single fish"),
        ("", "", "empty"),
        ("length,n", "", "no heading"),
        ("\0\1\2binary\0", "", "neither a text file nor a workbook|not valid"),
    ],
)
def test_faults_are_named(text, flags, cause, run):
    with pytest.raises(Refusal, match=cause):
        run(text, flags)


@pytest.mark.parametrize("name", ["book.xlsx", "old.xls", "open.ods"])
@pytest.mark.parametrize(("cell", "cause"), [("#DIV/0!", "error #DIV/0!"), ("=1+1", "no stored value")])
def test_error_cells_and_uncalculated_formulas_are_never_zero(name, cell, cause, tmp_path):
    with pytest.raises(Refusal, match=f"cell B3.*{cause}"):
        fill(FORMATS[name](tmp_path / name, [["length", "n"], [11, 90], [13, cell], [15, 30]]))


@pytest.mark.parametrize("stored", [None, 60])
def test_a_placeholder_zero_is_not_a_stored_value(stored, tmp_path):
    with xlsxwriter.Workbook(tmp_path / "a.xlsx") as workbook:
        sheet = workbook.add_worksheet()
        for i, row in enumerate([["length", "n"], *TABLE]):
            sheet.write_row(i, 0, row)
        sheet.write_formula("B3", "=30*2", None, stored or 0)
    if stored:
        assert fill(tmp_path / "a.xlsx")["groups"][0]["table"] == TABLE
    else:
        with pytest.raises(Refusal, match=r"cell B3.*no stored value"):
            fill(tmp_path / "a.xlsx")


@pytest.mark.parametrize(("cell", "cause"), [(datetime.datetime(2021, 10, 12), "text like 10-12"), (True, "TRUE")])
def test_dates_and_booleans_are_not_lengths(cell, cause, tmp_path):
    with pytest.raises(Refusal, match=cause):
        fill(xlsx_file(tmp_path / "a.xlsx", [["length", "n"], [1, 5], [cell, 5], *TABLE]))


@pytest.mark.parametrize(
    ("text", "remark"),
    [
        ("length,n|11,90|13,60|15,30|17,9|Total,200", "total in row 6 does not match"),
        ("length,n|11,90|13,60|15,30|17,9|,189", "row 6: it is the sum"),
        ("length,A,B,Whole|11,40,50,90|13,60,0,60|15,10,20,30|17,4,5,9", '"Whole" is the sum'),
        ("length,Jan,Feb|11,40,50|13,60,NA|15,10,20|17,4,5", '"Feb" is marked NA in row 3'),
        ("length,M,F|11,40,50|13,60,|15,10,20|17,4,5", "pooled"),
        ("length,n|11,40|13,60|length,n|11,50|15,30|17,9", "repeated headings"),
        ("Length,Catch|(cm),(n)|11,90|13,60|15,30|17,9", "headings are in row 2"),
        ("length,2020,,2021|,Jan,Feb,Jan|11,40,25,25|13,60,0,0|15,10,5,15|17,4,4,1", '"2020 Feb", "2021 Jan"'),
        ("Linf,42|K,0.4||length,n|11,90|13,60|15,30|17,9", "headings are in row 4"),
        ("species,length,n|a,11,90|a,13,60|b,15,30|b,17,9", 'pooled over "species"'),
        ("upper limit,n|12,90|14,60|16,30|18,9", "upper bounds"),
        ("Año,Talla,N|2020,11,90|2020,13,60|2021,15,30|2021,17,9", 'pooled over "Año"'),
        ("Sexo,Talla,N|1,11,90|1,13,60|2,15,30|2,17,9", 'pooled over "Sexo"'),
        ("length,n|11,90|13,60|2021,|15,30|17,9", "row 4: far above"),
        ("TL,Count of TL|11,90|13,60|15,30|17,9|Grand Total,189", '"Count of TL"'),
        ("Length,,N|10,12,90|12,14,60|14,16,30|16,18,9", '"Length", column B'),
        ("Length,To,N|10,12,90|12,14,60|14,16,30|16,18,9", "ranges"),
        ("Length (cm),,N|From,To,|10,12,90|12,14,60|14,16,30|16,18,9", "ranges"),
        ("length,Jan,Feb|Sample weight (kg),12,7|11,40,50|13,60,0|15,10,20|17,4,5", "Skipped row 2"),
        ("length,Jan,Feb,Mean|11,40,50,45|13,60,0,30|15,10,20,15|17,4,5,4.5", 'Not used: "Mean"'),
        ("length,Jan,Feb,Q1,Apr,May,Q2|11,40,25,65,20,5,25|13,50,0,50,3,7,10|15,10,20,30,,,|17,4,5,9,,,", '"Q2" is'),
        ("length,Jan,Feb,Mar|11,45,40,5|13,30,20,10|15,15,5,10|17,4.5,4,0.5", "pooled"),
        ("sex,length,n|M,11,50|F,11,40|M+F,11,90|M,13,60|F,15,30|F,17,9|Both,17,9", "Skipped rows 4, 8"),
        ("sex,length,n|Both,11,90|Both,13,60|Both,15,30|Both,17,9||Source: a survey", "midpoints"),
        ("Length (cm),11,13,15,17|All,90,60,30,9", "across"),
        ("year,sex,10-12,12-14,14-16,16-18|2020,M,50,30,20,4|2020,F,40,30,10,5|2020,All,90,60,30,9", "Skipped row 4"),
        ("site,length,n|Todos Santos,11,90|Todos Santos,13,60|La Paz,15,30|La Paz,17,9", 'pooled over "site"'),
        ("length,n|11,90|13,60|15,30|17,9|All lengths,189", "Skipped row 6"),
        ("length,n,,Linf,42|11,90,,K,0.45|13,60|15,30|17,9", "headings are in row 1"),
        ("length,Cumaná,Güiria|11,40,50|13,60,0|15,10,20|17,4,5", "pooled"),
    ],
)
def test_habits_are_read_and_remarked_on(text, remark, run):
    result = run(text)
    assert result["groups"][0]["table"] == TABLE
    assert remark in " ".join(result["notes"])


@pytest.mark.parametrize(
    "text", ['length,n|11,"1,250"|13,60|15,30', "length;n|11;1.250|13;60|15;30", "length;n|11;1 250|13;60|15;30"]
)
def test_thousands(text, run):
    assert run(text)["groups"][0]["fish"] == 1340


def test_classes_as_written_in_brazil(tmp_path):
    rows = [f"{x - 1} |- {x + 1},{n}" for x, n in TABLE]
    (tmp_path / "a.csv").write_text("\n".join(["Classes de comprimento,N", *rows]))
    assert fill(tmp_path / "a.csv")["groups"][0]["table"] == TABLE


@pytest.mark.parametrize(("letter", "fish"), [("A", 189), ("E", 18)])
def test_one_of_two_tables_side_by_side(letter, fish, run):
    rows = [
        "length,Jan,Feb,,length,Mar,Apr",
        "11,40,50,,21,1,2",
        "13,60,0,,23,3,4",
        "15,10,20,,25,5,1",
        "17,4,5,,27,1,1",
    ]
    assert run("|".join(rows), f"--length-column {letter}")["groups"][0]["fish"] == fish


@pytest.mark.parametrize(
    ("closing", "fish"),
    [("|n,80|Médiane,26|Écart-type,3.7|Máximo,32", 80), ("Media Luna,22|Media Luna,25", 82), ("N,22|N,25", 82)],
)
def test_statistics_under_single_fish_are_not_fish(closing, fish, run):
    assert run("site,length|" + "".join(f"a,{x}|" for x in FISH.split()) + closing)["groups"][0]["fish"] == fish


@pytest.mark.parametrize(
    "text",
    [
        "length,n|11,90|13,60|15,30|17,9|Mean,47.25",
        "length,n|11,90|13,60|15,30|17,9|Total catch (kg),3.5",
        "length,Jan,Feb,Total,Mar,Apr,Total|11,40,25,65,20,5,25|13,50,0,50,3,7,10|15,10,20,30,,,|17,4,5,9,,,",
    ],
)
def test_means_and_subtotals_are_not_stale_totals(text, run):
    result = run(text)
    assert result["groups"][0]["table"] == TABLE
    assert "does not match" not in " ".join(result["notes"])


@pytest.mark.parametrize("headings", ["Tmean,Tmax (°C)", "Tmin,Tmax"])
def test_a_highest_temperature_is_not_a_maximum_age(headings, run):
    (group,) = run(f"Species,Linf (cm),K,{headings}|a,30,0.5,18,29")["groups"]
    assert "HAMEL_COPE_M" not in group["estimates"]
    assert "THEN_GROWTH_M" in group["estimates"]


def test_a_cause_that_stops_several_methods_is_given_once(run):
    notes = run("length (cm),n|110,90|130,60|150,30|170,9", "--linf 42 --k 0.4")["notes"]
    (note,) = [note for note in notes if "same unit" in note]
    assert "LENGTH_CATCH_CURVE_Z" in note
    assert note.endswith("unit?")


def test_a_mesh_size_in_a_title_is_not_the_unit(run):
    rows = "|length,n|11,90|13,60|15,30|17,9"
    assert (
        "PAULY_M"
        not in run(f"Gill net of mesh size 20 mm{rows}", "--linf 30 --k 1 --temp 20")["groups"][0]["estimates"]
    )
    assert "PAULY_M" in run(f"Total length in cm{rows}", "--linf 30 --k 1 --temp 20")["groups"][0]["estimates"]


def test_one_bad_group_does_not_stop_the_rest(run):
    good, typo, short = run("area,age,n|a,1,80|a,2,40|a,3,20|b,1,8O|b,2,9|c,1,5", "--by area")["groups"]
    assert good["estimates"]["CATCH_CURVE_Z"] == pytest.approx(0.693147)
    assert "row 5" in typo["problem"]
    assert typo["estimates"] == short["estimates"] == {}


@pytest.mark.parametrize(
    ("heading", "left"), [("CPUE", {"CATCH_CURVE_Z", "HEINCKE_Z", "JACKSON_Z"}), ("Catch (kg)", set())]
)
def test_methods_that_need_counts_are_left_out(heading, left, run):
    result = run(f"age,{heading}|1,800|2,400|3,200|4,100")
    assert result["groups"][0]["estimates"].keys() == left
    assert ("need counts" if left else "in weight") in " ".join(result["notes"])


def test_a_subsample_is_raised_and_gives_the_growth_curve(run):
    lengths = {age: 50 * (1 - 0.6 ** (age + 0.5)) for age in range(1, 6)}
    rows = [
        f"{length + 0.1 * (i % 2):.2f},{age if i < 10 else ''}"
        for age, length in lengths.items()
        for i in range(2 ** (9 - age))
    ]
    (group,) = run("|".join(["length (cm),age", *rows]))["groups"]
    assert group["table"] == [[age, 2 ** (9 - age)] for age in lengths]
    assert group["estimates"]["VON_BERTALANFFY_LINF"] == pytest.approx(50.05, abs=0.05)
    assert "THEN_GROWTH_M" in group["estimates"]


def test_year_classes_are_followed_along_the_diagonals(run):
    strength = {born: 1000 * (1 + born % 3) for born in range(2005, 2016)}
    rows = [
        f"{year},{','.join(str(strength[year - age] / 2**age) for age in (1, 2, 3, 4))},77"
        for year in range(2010, 2016)
    ]
    groups = run("|".join(["year,age1,age2,age3,age4,age5+", *rows]), "--by cohort")["groups"]
    followed = {group["name"]: group["summary"]["Z"]["value"] for group in groups if "problem" not in group}
    assert followed == pytest.approx(dict.fromkeys(["2008", "2009", "2010", "2011", "2012"], math.log(2)))


def test_yearly_lengths_show_when_z_changed(run):
    age = np.arange(0.005, 25, 0.01)
    classes, rng, rows = (40 * (1 - np.exp(-0.4 * (age + 1)))).astype(int), np.random.default_rng(13), []
    for year in range(2000, 2016):
        since = np.minimum(age, max(year - 2006, 0))  # Z went from 0.6 to 1.2 in 2006
        shares = np.bincount(classes, np.exp(-1.2 * since - 0.6 * (age - since)))
        rows += [f"{year},{i + 0.5},{n}" for i, n in enumerate(rng.multinomial(50_000, shares / shares.sum())) if n]
    notes = " ".join(run("|".join(["year,length,n", *rows]), "--by year --linf 40 --k 0.4")["notes"])
    before, year, after = map(float, re.search(r"changed from (\S+) about (\S+) to (\S+)", notes).groups())
    assert (before, after) == pytest.approx((0.6, 1.2), abs=0.03)
    assert 2006 <= year <= 2007  # fewer fish now reach the first length, which the method takes as steady


def test_two_sheets_of_data_need_a_choice(tmp_path):
    with xlsxwriter.Workbook(tmp_path / "a.xlsx") as workbook:
        for name, times in (("2020", 1), ("2021", 2)):
            sheet = workbook.add_worksheet(name)
            for i, row in enumerate([["length", "n"], *([x, n * times] for x, n in TABLE)]):
                sheet.write_row(i, 0, row)
    with pytest.raises(Refusal, match="--sheet"):
        fill(tmp_path / "a.xlsx")
    assert fill(tmp_path / "a.xlsx", "--sheet 2021")["groups"][0]["fish"] == 378


@pytest.mark.parametrize("late", ["F,M,20", '"F, tagged\nagain",M,20', "F,M,20\n\n", "F,M,20\nTotal,,5000"])
def test_a_long_file_is_read_alike_across_its_blocks(late, run):
    rows = [f"F{i},M,{20 + i * 3 % 7}" for i in range(28_000)]
    (group,) = run("|".join(["id,sex,length", *rows, late, *rows]))["groups"]
    assert (group["fish"], group["table"][0]) == (56_001, [20.5, 8001])
    with pytest.raises(Refusal, match="row 28002"):
        run("|".join(["id,sex,length", *rows, "F,M,2O", *rows]))


def test_the_catch_cannot_raise_itself(run):
    with pytest.raises(Refusal, match="cannot raise them too"):
        run("Length,N\n10,5\n12,9\n14,4\n16,1\n", "--raise-by N")


def test_an_x_among_lengths_is_not_ten(run):
    with pytest.raises(Refusal, match=r'row 4.*"x" is not a length'):
        run("Length\n12.5\n9\nx\n11\n14\n9\n")


def test_limits(run, tmp_path, monkeypatch):
    with pytest.raises(Refusal, match="5,001 groups"):
        run("site,length|" + "|".join(f"s{i},{20 + i * 7 % 13}" for i in range(5001)), "--by site")
    with xlsxwriter.Workbook(tmp_path / "far.xlsx") as workbook:
        workbook.add_worksheet().write("XFD1048576", 1)
    with pytest.raises(Refusal, match="XFD1048576"):
        fill(tmp_path / "far.xlsx")
    monkeypatch.setattr(text_files, "MOST_ROWS", 50)
    with pytest.raises(Refusal, match="more than 50 rows"):
        run(f"length|{FISH}")
    monkeypatch.setattr(spreadsheet_files, "MOST_UNPACKED", 10**6)
    with zipfile.ZipFile(tmp_path / "packed.xlsx", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/workbook.xml", bytes(2 * 10**6))
    with pytest.raises(Refusal, match="unpacks to more than"):
        fill(tmp_path / "packed.xlsx")


@pytest.mark.parametrize("name", ["book.xlsx", "old.xls", "open.ods"])
def test_a_damaged_workbook_gets_a_message(name, tmp_path):
    path = FORMATS[name](tmp_path / name, [["length", "n"], *TABLE])
    path.write_bytes(path.read_bytes()[:700])
    with pytest.raises(Refusal, match="damaged"):
        fill(path)
