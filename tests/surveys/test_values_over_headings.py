"""Where a heading suggests one thing and the values another, the values decide. All the tables here are simulated."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import xlmort
from tests.surveys.test_columns import CATCH, FISH, LENGTHS, RAISED, TABLE, in_hauls
from xlmort.surveys.errors import Question
from xlmort.surveys.reading import read_survey
from xlmort.surveys.survey import Options


def table_of(rows, **options):
    """The one group's table, and the warnings from reading."""
    survey = read_survey(rows, Options(**options))
    (group,) = survey.groups
    found = group.ages or group.lengths
    return [[x, n] for x, n in zip(found.values, found.counts, strict=True) if n], " ".join(survey.warnings)


def shuffled(rows):
    return [rows[i] for i in np.random.default_rng(1).permutation(len(rows))]


@pytest.mark.parametrize("order", [list, shuffled, lambda rows: sorted(rows, key=lambda row: row[::2])])
@pytest.mark.parametrize("heading", ["No.", "N° poisson", "No ikan", "Fish"])
def test_the_numbers_of_fish_in_each_haul_are_not_counts(heading, order):
    rows = [[f"H{i // 50}", i % 50 + 1, x] for i, x in enumerate(FISH)]
    assert table_of([["Haul", heading, "Length (cm)"], *order(rows)]) == (TABLE, "")


@pytest.mark.parametrize("order", [list, shuffled])
@pytest.mark.parametrize("headings", [("Fish ID", "INC_NO"), ("Nº pez", "Anillo"), ("FISH_NO", "READ_NUM")])
def test_neither_a_fishs_number_nor_its_rings_is_a_count(headings, order):
    rows = [[1000 + i, ring + 1, x] for i, x in enumerate(FISH) for ring in range(1 + i % 4)]
    table, warnings = table_of([[*headings, "Length (cm)"], *order(rows)])
    assert table == TABLE
    assert f'"{headings[0]}" shows that they repeat' in warnings


def test_numbers_of_fish_with_gaps_get_a_question():
    numbers = np.random.default_rng(2).integers(1, 900, 60).tolist()
    with pytest.raises(Question, match="--layout fish"):
        read_survey([["Fish", "Length"], *zip([*numbers, numbers[0]], FISH, strict=False)])


@given(st.integers(0, 10**6), st.sampled_from([0.003, 0.02, 0.1, 1]), st.sampled_from([None, 0, 1, 2, "shuffled"]))
def test_true_counts_stay_counts_however_the_rows_are_sorted(seed, scale, column):
    rng = np.random.default_rng(seed)
    rows = [
        [f"H{haul}", x, rng.poisson(n * scale * size)]
        for haul, size in enumerate(rng.gamma(4, 0.5, 25))
        for x, n in TABLE
    ]
    rows = [row for row in rows if row[2]]
    rows = (
        rows if column is None else shuffled(rows) if column == "shuffled" else sorted(rows, key=lambda it: it[column])
    )
    try:
        table, said = table_of([["Haul", "Length (cm)", "No."], *rows])
    except Question as question:
        table, said = [], question.advice
    is_right = sum(n for _, n in table) == sum(row[2] for row in rows)
    assert is_right or (
        column == 2 and "--count-column No." in said
    )  # sorted by count, it runs as a haul's weight does


def test_a_readers_country_does_not_part_one_fishs_readings():
    rows = [[f"N_{i}", country, x] for country in ("DK", "NO") for i, x in enumerate(FISH)]
    rows = [["FishID", "Country", "Length (cm)"], *rows]
    assert "--role FishID=fish-id" in table_of(rows)[1]
    assert table_of(rows, role=["FishID=fish-id"])[0] == TABLE


def test_a_tagged_fish_caught_again_in_another_year_is_in_both():
    rows = [[f"T{i}", year, x] for year in (2020, 2021) for i, x in enumerate(FISH)]
    groups = read_survey([["Fish ID", "Year", "Length (cm)"], *rows], Options(by="year")).groups
    assert [each.lengths.counts.sum() for each in groups] == [len(FISH)] * 2


def test_fish_numbered_afresh_each_year_are_different_fish():
    rows = [[i % 500, 2020 + i // 500, x] for i, x in enumerate(FISH)]
    assert table_of([["FishID", "Year", "Length (cm)"], *rows], role=["FishID=fish-id"]) == (TABLE, "")


@pytest.mark.parametrize(
    ("heading", "cells"), [("Long", (20.9, 24.98, 25.24)), ("Longitud", (-71, -72, -73)), ("CB", (10, 450, 31.7))]
)
def test_a_run_of_classes_outweighs_a_column_that_lists_none(heading, cells):
    rows = [["abc"[i], x, *((n + i) // 3 for n in CATCH)] for i, x in enumerate(cells)]
    assert table_of([["Station", heading, *LENGTHS], *rows], layout="lengths")[0] == TABLE


def test_numbered_stations_are_not_classes():
    rows = [[x, *((n + i) // 6 for i in range(6))] for x, n in TABLE]
    assert table_of([["Length", *range(101, 107)], *rows], layout="lengths")[0] == TABLE


@pytest.mark.parametrize("headings", [("North", "Mid", "South"), ("GI", "PS-LS", "LL")])
def test_a_sample_named_like_a_length_is_still_a_sample(headings):
    rows = [[x, *((n + i) // 3 for i in range(3))] for x, n in TABLE]
    assert table_of([["Size class (cm)", *headings], *rows])[0] == TABLE


def test_an_empty_column_is_no_rival_for_the_length():
    assert table_of([["TL", "Length"], *(["NA", x] for x in FISH)])[0] == TABLE


def test_ages_from_zero_are_not_row_numbers():
    catch = [82400.5, 14600.5, 90.5, 2100.5, 40.5, 310.5, 2.5]
    rows = [[age, n, 2 * n] for age, n in enumerate(catch)]
    assert table_of([["age", 2006, 2007], *rows])[0] == [[age, 3 * n] for age, n in enumerate(catch)]


def test_two_rows_of_numbers_are_not_headings():
    with pytest.raises(Question, match="no heading names"):
        read_survey([["", "Año", "Y", "Zork"], *([i, i, 86.1 * i % 50, 2.4 + 7 * i % 5] for i in range(1, 13))])


def test_a_column_of_males_is_not_a_unit_of_metres():
    assert read_survey([["Length (cm)", "Zork"], *([x, "M"] for x in FISH)]).unit == "cm"


@pytest.mark.parametrize(
    ("heading", "cells"),
    [("% sampled", (100, 100 / 3)), ("Subsample", ("1/1", "1/3")), ("Sampling fraction", ("100%", "1/3"))],
)
def test_a_sampled_share_however_it_is_written(heading, cells):
    rows = in_hauls(heading, *cells)
    table, warnings = table_of(rows)
    if heading != "Sampling fraction":
        assert (table, "=sampled-fraction" in warnings) == (TABLE, True)
        table, warnings = table_of(rows, role=[f"{heading}=sampled-fraction"])
    assert (np.allclose(table, RAISED), warnings) == (True, "")


@pytest.mark.parametrize(("heading", "whole"), [("% of sample", 100), ("Proportion in sample", 1), ("Measured (m)", 2)])
def test_each_classs_share_of_the_sample_raises_nothing(heading, whole):
    rows = [[x, n, round(whole * n / sum(CATCH), 4)] for x, n in TABLE]
    assert table_of([["Length (cm)", "N", heading], *rows]) == (TABLE, "")


@pytest.mark.parametrize("index", ["Class", "Bin", "Length No"])
def test_an_index_is_not_taken_for_the_length_beside_it(index):
    try:
        table, _ = table_of([[index, "Length"], *([i % 50 + 1, x] for i, x in enumerate(FISH))])
    except Question:
        table, _ = table_of([[index, "Length"], *([i % 50 + 1, x] for i, x in enumerate(FISH))], length_column="B")
    assert table == TABLE


def test_counts_that_happen_to_look_like_years():
    table = [[10, 2050], [12, 1990], [14, 1910]]
    assert table_of([["Length (cm)", "Number per year"], *table])[0] == table


@pytest.mark.parametrize("heading", ["Boat catch", "Boat", "Population", "Number (with plus group)"])
def test_a_catch_headed_like_a_label(heading):
    assert table_of([["Length (cm)", heading], *TABLE])[0] == TABLE


def test_weights_in_two_units_and_raising_that_lowers():
    rows = [[*row, it] for row, it in zip(in_hauls("Catch (kg)", 5, 15), ["Sample (g)", *[5000] * 26], strict=True)]
    assert table_of(rows, raise_by="D/E") == (RAISED, "")
    assert "fewer fish than were measured" in table_of(rows, raise_by="E/D")[1]


@pytest.mark.parametrize(("longer", "is_warned"), [(1, False), (1.3, True)])
def test_labels_under_an_unknown_heading_are_warned_of_if_their_fish_differ(longer, is_warned):
    rows = [[("Hering", "Dorsch")[i % 2], round(x * longer ** (i % 2))] for i, x in enumerate(FISH)]
    survey = read_survey([["Fischart", "Length (cm)"], *rows])
    assert any("--by Fischart" in text for text in (survey.warnings if is_warned else survey.notes))
    assert bool(survey.warnings) == is_warned


def test_a_second_block_under_an_unknown_heading_is_warned_of():
    assert "--by Bestand" in table_of(in_hauls("Bestand", "West", "Ost"))[1]


def test_counted_fish_with_no_length_are_skipped_aloud():
    table, warnings = table_of([["Length", "N"], [-1, 40], *TABLE, ["NA", 2]])
    assert (table, "hold 42 fish" in warnings) == (TABLE, True)


def test_many_lengths_of_999_are_missing():
    table, warnings = table_of([["Length"], *([x] for x in FISH), *[[999]] * 60])
    assert (table, "999" in warnings) == (TABLE, True)


def test_ages_with_decimals_give_the_true_z():
    ages = np.random.default_rng(3).exponential(1 / 0.5, 3000)
    (group,) = xlmort.analyse([["Age"], *([age] for age in ages)]).groups
    assert group.table[:3] == [[age, np.sum(ages // 1 == age)] for age in range(3)]
    assert group.summary["Z"]["lower"] < 0.5 < group.summary["Z"]["upper"]


@pytest.mark.parametrize("heading", ["Date de pêche", "Catch date", "Landed on"])
def test_day_numbers_under_a_long_heading(heading):
    rows = [[heading, "Length", "N"], *([day, x, n] for day in (44941, 44972) for x, n in TABLE)]
    try:
        survey = read_survey(rows, Options(by="month"))
    except Question as question:
        assert heading == "Landed on" and '--role "Landed on=date"' in question.advice
        survey = read_survey(rows, Options(by="month", role=["Landed on=date"]))
    assert [each.name for each in survey.groups] == ["2023-01", "2023-02"]


def test_bounds_in_italian_and_a_caption_above_percentages():
    rows = [[x - 1, x + 1, n] for x, n in TABLE]
    assert table_of([["Da (cm)", "A (cm)", "N"], *rows]) == (TABLE, "")
    shares = [[x, round(100 * n / sum(CATCH), 1)] for x, n in TABLE]
    assert table_of([["Length", "Jan"], *TABLE, [], ["%"], ["Length", "Jan"], *shares])[0] == TABLE


def test_a_plus_group_named_in_a_column():
    rows = [["Year", "PlusGr", *(f"Age_{age}" for age in range(6))], [2018, 5, 90, 50, 30, 15, 8, 12]]
    assert "add --last 4" in table_of(rows)[1]


def test_a_role_that_goes_unused_is_warned_of():
    assert '"Zork" has no part' in table_of(in_hauls("Zork", 1, 2), role=["Zork=CPUE"])[1]


def test_a_misspelt_life_history_is_warned_of():
    result = xlmort.analyse(
        in_hauls("Species", "Cod", "Sole"),
        by="species",
        linf=42,
        k=0.45,
        life_history={"Cod": {"k": 0.2}, "Solea": {"k": 0.3}},
    )
    assert any('"Solea"' in text and '"Sole"' in text for text in result.warnings)


def test_a_last_class_that_has_the_most_fish_may_be_a_plus_group():
    result = xlmort.analyse([["Age", "N"], *enumerate([31, 294, 287, 245, 643])])
    assert any('write "4+"' in text for text in result.warnings)
