"""Nothing is dropped or pooled unsaid, and the advice in a message leads to the right reading."""

import re
import shlex

import numpy as np
import pytest
import xlsxwriter
from hypothesis import given
from hypothesis import strategies as st

import xlmort
from tests.surveys.saving import Refusal, fill, text_file
from xlmort.surveys import words

LENGTHS = list(range(11, 37, 2))
CATCH = [3, 11, 38, 96, 151, 168, 149, 122, 93, 71, 45, 30, 15]
TABLE = [list(row) for row in zip(LENGTHS, CATCH, strict=True)]
FISH = np.random.default_rng(0).permutation(np.repeat(LENGTHS, CATCH)).tolist()
CLEAN = {
    "one column": [["Length (cm)", "Number"], *TABLE],
    "wide": [["Length (cm)", "Jan", "Feb"], *([x, n // 3, n - n // 3] for x, n in TABLE)],
    "long": [["Year", "Length (cm)", "Number"], *([2020 + i, x, (n + i) // 2] for i in (0, 1) for x, n in TABLE)],
    "across": [["Length (cm)", *LENGTHS], [2020, *(n // 2 for n in CATCH)], [2021, *(n - n // 2 for n in CATCH)]],
    "fish": [["Length (cm)"], *([x] for x in FISH)],
}
EXTRAS = {
    "whole": lambda rng, n: rng.integers(0, 200, n),
    "codes": lambda rng, n: rng.integers(1, 4, n),
    "decimal": lambda rng, n: rng.lognormal(3, 1, n).round(2),
    "negative": lambda rng, n: rng.normal(-20, 3, n).round(3),
    "constant": lambda rng, n: np.full(n, 48200),
    "serial": lambda rng, n: np.arange(1, n + 1),
    "text": lambda rng, n: rng.choice(["north", "south", "A1", ""], n),
    "sparse": lambda rng, n: np.where(rng.random(n) < 0.1, "checked twice", ""),
}
HEADINGS = ["Zork", "x1", "V2", "Depth (m)", "Observer", "TowWgt", "Temp", "Code", "Qxz_17", "Mesh", "Flag", "Weight"]


@given(
    st.sampled_from(list(CLEAN)),
    st.lists(
        st.tuples(st.sampled_from(HEADINGS), st.sampled_from(list(EXTRAS))), max_size=4, unique_by=lambda it: it[0]
    ),
    st.integers(0, 10**6),
)
def test_extra_columns_and_shuffled_rows_change_nothing_or_are_named(layout, extras, seed):
    rng, (headings, *rows) = np.random.default_rng(seed), CLEAN[layout]
    columns = [list(column) for column in zip(headings, *(rows[i] for i in rng.permutation(len(rows))), strict=True)]
    for heading, kind in extras:
        columns.insert(
            rng.integers(layout == "across", len(columns) + 1), [heading, *EXTRAS[kind](rng, len(rows)).tolist()]
        )
    result = xlmort.analyse(zip(*columns, strict=True))
    roles = {each["heading"]: each["role"] for each in result.columns}
    assert {heading for heading, _ in extras} <= roles.keys()
    taken = [heading for heading, _ in extras if roles[heading] != "unused"]
    assert result.groups[0].table == TABLE or (taken and all(f'"{it}"' in " ".join(result.warnings) for it in taken))


def advice_in(text):
    """The first flags that a message gives with their values, as a shell would part them."""
    flags = re.search(r'(?:add|as in|such as) ((?:--[\w-]+ (?:"[^"]*"|[^\s;,"]+(?:,[^\s;"]+)*) ?)+)', text)[1]
    return shlex.split(flags.rstrip(". "))


def in_hauls(heading, *values):
    rows = [[i, x, (n + i) // 2, value] for i, value in enumerate(values) for x, n in TABLE]
    return [["Haul", "Length (cm)", "Number", heading], *rows]


RAISED = [[x, n // 2 + 3 * ((n + 1) // 2)] for x, n in TABLE]
RINGS = [["Kx", "Step", "Length (cm)"], *([f"s{i}", ring, x] for i, x in enumerate(FISH) for ring in range(1 + i % 3))]
FOLLOWED = {
    "two lengths": ([["TL", "FL", "N"], *([x, x - 2, n] for x, n in TABLE)], TABLE),
    "two counts": ([["Length", "Catch", "Number"], *([x, 7 * n, n] for x, n in TABLE)], TABLE),
    "a second table": ([*CLEAN["one column"], ["Length (cm)", "%"], [11, 1.5], [13, 2.5]], TABLE),
    "a code for missing": ([*CLEAN["one column"], [37, -7]], TABLE),
    "a code for no length": ([*CLEAN["fish"], [999]], TABLE),
    "fish in columns": ([["Jan", "Feb"], *zip(FISH[::2], FISH[1::2], strict=True)], TABLE, "--length-column A"),
    "an unknown count": ([["Length", "Sex", "Zork"], *([x, "F", 1 + i % 2] for i, x in enumerate(FISH))], None),
    "an unknown factor": (in_hauls("Zork", 1.0, 3.5), [[x, n // 2 + 3.5 * ((n + 1) // 2)] for x, n in TABLE]),
    "an unknown fraction": (in_hauls("Zork", 1, 0.25), [[x, n // 2 + 4 * ((n + 1) // 2)] for x, n in TABLE]),
    "weights": (
        [[*row, it] for row, it in zip(in_hauls("Catch weight", 5, 15), ["Sample weight", *[5] * 26], strict=True)],
        RAISED,
    ),
    "rows of weights": (
        [
            ["Length", "Jan", "Feb"],
            ["Catch weight", 5, 15],
            ["Sample weight", 5, 5],
            *([x, n // 2, (n + 1) // 2] for x, n in TABLE),
        ],
        RAISED,
    ),
    "a unit": (
        [["Length", "N", "Zork"], *([x * k, (n + i) // 2, "ab"[i]] for i, k in enumerate((1, 10)) for x, n in TABLE)],
        TABLE,
    ),
    "a repeated fish": (RINGS, TABLE),
    "a factor under 1": (in_hauls("Sampling factor", 1, 0.5), [[x, n // 2 + 2 * ((n + 1) // 2)] for x, n in TABLE]),
    "a fraction as text": (in_hauls("Zork", "1/1", "1/3"), RAISED),
    "weights with no word for catch": (
        [[*row, it] for row, it in zip(in_hauls("Weight", 5, 15), ["Subsample_weight", *[5] * 26], strict=True)],
        RAISED,
    ),
    "parts and their total": (
        [["Length", "codend_n", "total_n", "cover_n"], *([x, 1, n, n - 1] for x, n in TABLE)],
        TABLE,
    ),
    "nines for a count": ([*CLEAN["one column"], [37, 9999]], TABLE),
    "0 for no length": ([["Length", "N"], [0, 38], *([x - 1, n] for x, n in TABLE)], [[x - 1, n] for x, n in TABLE]),
    "a catch with no length": ([*CLEAN["one column"][:5], ["", 38], *TABLE[4:]], TABLE),
    "weights among lengths": (
        [["Length", "N", "Unit"], *([x, n, "cm"] for x, n in TABLE), *([x**3 / 100, n, "g"] for x, n in TABLE)],
        TABLE,
    ),
}


@pytest.mark.parametrize("case", FOLLOWED)
def test_advice_leads_to_the_right_reading(case, tmp_path):
    rows, table, *flags = FOLLOWED[case]
    path, flags = text_file(tmp_path / "a.csv", rows), " ".join(flags).split()
    try:
        message = next(text for text in fill(path, flags)["warnings"] if " add --" in text)
    except Refusal as refusal:
        message = str(refusal)
    (group,) = fill(path, flags + advice_in(message))["groups"]
    assert group["table"] == table if table else group["fish"] == 1.5 * len(FISH)


@pytest.mark.parametrize(
    "values", [[48200] * 13, [7, 90, 3, 55, 81, 2, 64, 9, 70, 33, 5, 99, 60], [x**3 for x in LENGTHS]]
)
def test_an_unknown_column_is_not_the_catch_for_being_the_only_one(values):
    with pytest.raises(xlmort.Problem, match='"Zork"'):
        xlmort.analyse([["Length", "Zork"], *zip(LENGTHS, values, strict=True)])
    result = xlmort.analyse([["Length", "Zork"], *TABLE])
    assert (result.groups[0].table, result.warnings[0].kind) == (TABLE, "guessed column")


def test_a_hauls_catch_beside_each_fish_is_not_their_count():
    rows = [[f"h{i % 4}", x, 1000 + 70 * (i % 4)] for i, x in enumerate(FISH)]
    result = xlmort.analyse([["Haul", "Length", "Catch"], *rows])
    assert result.groups[0].table == TABLE
    assert '"Catch" was not used' in " ".join(result.warnings)


@pytest.mark.parametrize(
    ("heading", "names"),
    [("Zork", ["Mullus barbatus", "Sardina pilchardus"]), ("Zork", ["MUT", "PIL"]), ("Species code", [126985, 126421])],
)
def test_species_are_known_by_their_values_however_late_they_come(heading, names):
    rows = [[names[i > 900], x] for i, x in enumerate(FISH)]
    assert f'"{heading}"' in " ".join(xlmort.analyse([[heading, "Length"], *rows]).warnings)
    assert len(xlmort.analyse([[heading, "Length"], *rows], by=heading).groups) == 2


def test_ages_that_start_late_in_the_file_are_found():
    rows = [[x, "" if i < 500 else x // 8] for i, x in enumerate(FISH)]
    assert xlmort.analyse([["Length", "Age"], *rows]).reading.kind == "ages"


@pytest.mark.parametrize(
    "headings",
    [
        ["Tanggal", "Jenis ikan", "Panjang total (cm)", "Jumlah (ekor)", "Faktor pengali"],
        ["Data", "Specie", "Lunghezza totale (cm)", "Numero di individui", "Fattore di espansione"],
        ["TARİH", "Tür", "Toplam boy (cm)", "Birey sayısı", "Yükseltme faktörü"],
        ["Fecha", "Especie", "Talla (cm)", "Nº ejemplares", "Factor de elevación"],
        ["Date", "Espèce", "Taille (cm)", "Effectif", "Facteur d'élévation"],
    ],
)
def test_languages(headings):
    result = xlmort.analyse([headings, *(["2021-03-15", "a", x, n, 2] for x, n in TABLE)])
    assert [each["role"] for each in result.columns] == ["date", "species", "length", "count", "raising factor"]
    assert (result.reading.unit, result.groups[0].measured) == ("cm", sum(CATCH))


@pytest.mark.parametrize(
    "rows",
    [
        [
            ["Umur (tahun)", "Mei", "Agustus", "Jumlah"],
            [1, 50, 40, 90],
            [2, 30, 20, 50],
            [3, 9, 1, 10],
            ["Jumlah", 89, 61, 150],
        ],
        [
            ["Yaş", "Şubat", "Aralık", "Toplam"],
            [1, 50, 40, 90],
            [2, 30, 20, 50],
            [3, 9, 1, 10],
            ["Toplam", 89, 61, 150],
        ],
        [
            ["Età", "Maschi", "Femmine", "Totale"],
            [1, 50, 40, 90],
            [2, 30, 20, 50],
            [3, 9, 1, 10],
            ["Totale", 89, 61, 150],
        ],
    ],
)
def test_totals_in_other_languages(rows):
    assert xlmort.analyse(rows).groups[0].table == [[1, 90], [2, 50], [3, 10]]


def test_every_language_uses_the_lists_that_english_explains():
    languages = words.languages()
    assert {"english", "french", "spanish", "portuguese", "italian", "indonesian", "turkish"} <= languages.keys()
    assert all(
        lists.keys() <= languages["english"].keys() and len(lists["months"]) == 12 for lists in languages.values()
    )


def test_raised_numbers_keep_the_measured_fish_as_their_sample():
    growth = {"linf": 42, "k": 0.45}
    plain, raised = (xlmort.analyse(in_hauls("Raising factor", k, k), **growth).groups[0] for k in (1, 500))
    assert (raised.fish, raised.measured) == (500 * sum(CATCH), sum(CATCH))
    assert raised.summary["Z"] == pytest.approx(plain.summary["Z"])


def test_where_range_and_missing():
    rows = in_hauls("Sex", "F", "M")
    halves = [[[x, (n + i) // 2] for x, n in TABLE] for i in (0, 1)]
    assert xlmort.analyse(rows, where={"sex": "m"}).groups[0].table == halves[1]
    assert xlmort.analyse(rows, where=["Haul!=1.0"]).groups[0].table == halves[0]
    assert xlmort.analyse(rows, where=["sex=F", "sex=M"]).groups[0].table == TABLE
    assert xlmort.analyse(rows, range="B1:C14").groups[0].table == halves[0]
    assert xlmort.analyse(CLEAN["wide"], where="month=Jan").groups[0].fish == sum(n // 3 for n in CATCH)
    with pytest.raises(xlmort.Problem, match=r'no row has "X".*"F", "M"'):
        xlmort.analyse(rows, where="sex=X")
    aged = xlmort.analyse(
        [["Length", "Age"], *([x, x // 8 if i % 9 else 99] for i, x in enumerate(FISH))], missing="Age=99"
    )
    assert aged.groups[0].fish == len(FISH)


def test_each_group_has_its_own_life_history(tmp_path):
    rows = [
        ["Species", "Length (cm)", "N"],
        *([name, x * k, n] for name, k in (("Cod", 3), ("Dab", 1)) for x, n in TABLE),
    ]
    stocks = text_file(tmp_path / "stocks.csv", [["Species", "Linf (mm)", "K"], ["cod", 1260, 0.9], ["DAB", 420, 0.45]])
    in_columns = [
        [*rows[0], "Linf", "K"],
        *([*row, *((126, 0.9) if row[0] == "Cod" else (42, 0.45))] for row in rows[1:]),
    ]
    for result in (
        xlmort.analyse(rows, by="species", life_history=stocks),
        xlmort.analyse(rows, by="species", linf=42, k=0.45, life_history={"Cod": {"linf": 126, "k": 0.9}}),
        xlmort.analyse(in_columns, by="species"),
    ):
        cod, dab = (group.estimates["LENGTH_CATCH_CURVE_Z"] for group in result.groups)
        assert cod == pytest.approx(2 * dab)  # the same shape, and twice the K
        assert "shared life history" not in [each.kind for each in result.warnings]
    assert "One life history was applied to 2" in " ".join(xlmort.analyse(rows, by="species", linf=42, k=0.4).warnings)


def test_a_table_over_several_sheets(tmp_path):
    with xlsxwriter.Workbook(tmp_path / "a.xlsx") as workbook:
        for i, headings in enumerate((["TL (cm)", "N"], ["Number", "Length (cm)"])):
            sheet = workbook.add_worksheet(str(2020 + i))
            rows = [headings, *([x, (n + i) // 2][:: 1 - 2 * i] for x, n in TABLE), ["Total", 0][:: 1 - 2 * i]]
            for row, cells in enumerate(rows, 3 * i):
                sheet.write_row(row, i, cells)
    with pytest.raises(Refusal, match="add --sheet all"):
        fill(tmp_path / "a.xlsx")
    result = fill(tmp_path / "a.xlsx", "--sheet all")
    assert result["groups"][0]["table"] == TABLE
    assert 'rows 15 of "2020", 18 of "2021"' in " ".join(result["notes"])
    assert [each["name"] for each in fill(tmp_path / "a.xlsx", "--sheet all --by year")["groups"]] == ["2020", "2021"]


@pytest.mark.parametrize(
    "text",
    [
        "Length (cm) Number\n11 90\n13 60\n15 30",
        "Total length   No. of fish\n     11.0      90\n     13.0      60\n     15.0      30",
        '"Total length" N\n10 - 12 90\n12 - 14 60\n14 - 16 30',
        "Talla N\n11,0 90\n13,0 60\n15,0 30",
    ],
)
def test_columns_parted_by_spaces(text, tmp_path):
    (tmp_path / "a.txt").write_text(text)
    assert fill(tmp_path / "a.txt")["groups"][0]["table"] == [[11, 90], [13, 60], [15, 30]]


@pytest.mark.parametrize(("heading", "after", "unit"), [("TL (inches)", "", None), ("TL", '"', None), ("TL", "", "in")])
def test_inches(heading, after, unit):
    result = xlmort.analyse([[heading, "N"], *([f"{x}{after}", n] for x, n in TABLE)], linf=42, k=0.45, unit=unit)
    assert result.groups[0].estimates["THEN_GROWTH_M"] == pytest.approx(4.118 * 0.45**0.73 * (42 * 2.54) ** -0.33)


def test_unequal_classes_give_the_true_z():
    bounds = np.array([10, 12, 14, 16, 18, 20, 24, 28, 32, 40])
    catch = np.rint(-1e5 * np.diff((1 - bounds / 50) ** (1.2 / 0.4)))
    rows = [[f"{a}-{b - 0.1:g}", n] for a, b, n in zip(bounds, bounds[1:], catch, strict=False)]
    (group,) = xlmort.analyse([["Length", "N"], *rows], linf=50, k=0.4).groups
    assert (group.fish, group.table[-1][0]) == (catch.sum(), 36)
    assert group.estimates["LENGTH_CATCH_CURVE_Z"] == pytest.approx(1.2, rel=0.01)
    assert group.summary["Z"]["lower"] < 1.2 < group.summary["Z"]["upper"]


@pytest.mark.parametrize(("stray", "cause"), [(2021, "far above"), (14, "between the classes"), ("l3", "not a number")])
def test_a_stray_class_stops_only_its_own_group(stray, cause):
    good, bad = xlmort.analyse([*in_hauls("Zork", "a", "a"), [1, stray, 2, "a"]], by="haul").groups
    assert good.table == [[x, n // 2] for x, n in TABLE]
    assert "row 28" in bad.problem
    assert cause in bad.problem
