"""Columns that are not the catch though headed like it, and parts of the catch that are not. All are simulated."""

import numpy as np
import pytest

from tests.surveys.saving import text_file
from tests.surveys.test_columns import CATCH, FISH, TABLE, advice_in
from tests.surveys.test_values_over_headings import table_of
from xlmort.surveys.errors import Question, SurveyError
from xlmort.surveys.reading import read_survey
from xlmort.surveys.survey import Options

AGES = [x // 5 for x in FISH]
AT_AGE = [[age, AGES.count(age)] for age in sorted(set(AGES))]


@pytest.mark.parametrize("heading", ["Nb de taches", "Number of parasites", "n_rot"])
def test_a_count_of_something_else_is_warned_of(heading):
    rows = [["Length (cm)", heading], *zip(FISH, np.random.default_rng(5).poisson(2, len(FISH)).tolist(), strict=True)]
    assert advice_in(table_of(rows)[1].split(heading)[1]) == ["--layout", "fish"]
    assert table_of(rows, layout="fish")[0] == TABLE


def test_fish_beside_a_blank_count_are_not_lost_unsaid():
    def with_blanks(where):
        return [["Length (cm)", "Count"], *([x, "" if where(i) else 1] for i, x in enumerate(FISH))]

    assert '"Count" is blank in row 7,' in table_of(with_blanks(lambda i: i == 5))[1]
    with pytest.raises(Question, match="--layout fish"):
        read_survey(with_blanks(lambda i: i > 3))


def test_patchy_counts_in_no_order_are_read_with_a_warning():
    counts = np.random.default_rng(6).lognormal(3, 1.5, 60).astype(int) + 1
    table, warnings = table_of([["Length (cm)", "Number"], *zip(FISH, counts.tolist(), strict=False)])
    assert (sum(n for _, n in table), "--layout fish" in warnings) == (counts.sum(), True)


def test_a_column_of_roman_numerals_beside_the_length():
    assert table_of([["Length (cm)", "Size"], *([x, "I"] for x in FISH)])[0] == TABLE


def test_counts_beside_lengths_on_no_grid_are_of_single_fish():
    lengths = np.random.default_rng(4).normal(150, 30, 60).round(3).tolist()
    table, _ = table_of([["Length (mm)", "Number"], *([x, 3 if i < 5 else 1] for i, x in enumerate(lengths))])
    assert sum(n for _, n in table) == 70


@pytest.mark.parametrize("heading", ["Annuli", "Nº de anéis", "Nombre d'anneaux", "Halka sayısı"])
def test_a_number_of_rings_is_an_age_unless_there_is_one(heading):
    assert table_of([["Length (cm)", heading], *zip(FISH, AGES, strict=True)]) == (AT_AGE, "")
    assert table_of([[heading, "Age"], *([age + 1, age] for age in AGES)])[0] == AT_AGE


def test_whole_numbers_that_rise_with_length_look_like_ages():
    rows = [["Length (cm)", "Zork"], *zip(FISH, AGES, strict=True)]
    assert advice_in(table_of(rows)[1]) == ["--layout", "ages", "--age-column", "Zork"]
    assert table_of(rows, layout="ages", age_column="Zork")[0] == AT_AGE


@pytest.mark.parametrize(("last", "is_read"), [("Age4P", True), ("Age4x", False), ("Older", False)])
def test_a_last_class_with_an_odd_heading(last, is_read):
    table, warnings = table_of([["Year", *(f"Age{i}" for i in range(4)), last], [2020, 90.5, 50.5, 30.5, 15.5, 8.5]])
    assert (table[-1] == [4, 8.5], f'leaves out "{last}"' in warnings) == (is_read, not is_read)


@pytest.mark.parametrize(("headings", "first"), [(["Jan 2020", "", ""], None), ([2020, 2021, 2022], "B")])
def test_samples_that_are_left_out_are_offered_together(headings, first):
    rows = [["Length (cm)", *headings], *([x, *((n + i) // 3 for i in range(3))] for x, n in TABLE)]
    assert advice_in(table_of(rows, count_column=first)[1]) == ["--count-column", "B,C,D"]
    assert table_of(rows, count_column="B,C,D") == (TABLE, "")


def test_a_typo_among_few_fish_and_two_units_among_many():
    with pytest.raises(SurveyError, match=r"row 32.*2400"):
        read_survey([["Length (cm)"], *([x] for x in FISH[:30]), [2400]])
    rows = [["Length (cm)"], *([x + 10] for x in FISH), *([10 * x + 100] for x in FISH[:100])]
    assert f"Check rows {sum(CATCH) + 2}, " in table_of(rows)[1]


def test_a_few_fish_with_a_row_for_each_ring():
    rows = [[f"AC_{i}", ring, x] for i, x in enumerate((20, 24, 28, 30)) for ring in range(8 + i)]
    assert sum(n for _, n in table_of([["id", "Ring", "Length (cm)"], *rows])[0]) == 4


def test_a_first_stock_whose_numbers_rise_is_not_a_row_of_headings():
    rows = [["K", "Unit", "Species", "tmax", "Linf"], [0.4, "cm", "A", 9, 31], [0.3, "mm", "B", 14, 440]]
    assert [each.name for each in read_survey(rows).groups] == ["A", "B"]


def test_each_fishs_own_two_weights_are_no_reason_to_raise():
    rows = [[x, x**3 / 90 + i / 1000, x**3 / 100 + i / 1000] for i, x in enumerate(FISH)]
    assert table_of([["Length (cm)", "Total weight", "Sampled gutted weight"], *rows]) == (TABLE, "")


def test_the_advice_names_the_plainest_length():
    with pytest.raises(Question, match="--length-column B"):
        read_survey([["Jaw length", "Length"], *([x / 4, x] for x in FISH)])


def test_a_transects_length_is_not_a_fishs():
    rows = [[f"S{i // 200}", 25 + i // 200, x] for i, x in enumerate(FISH)]
    assert table_of([["Site", "Transect_length", "Size (cm)"], *rows]) == (TABLE, "")
    assert "same all through each sample" in table_of([["Site", "Zork length", "Qxz"], *rows])[1]


def test_a_figure_of_each_species_is_no_raising_factor():
    rows = [[name, x, n, b] for name, b in (("Cod", 3.07), ("Sole", 2.99)) for x, n in TABLE]
    assert not read_survey([["Species", "Length (cm)", "N", "b"], *rows], Options(by="species")).warnings


def test_a_word_like_a_heading_among_the_data():
    rows = [[i + 1, x, 40 + n, "fresh-high"] for i, (x, n) in enumerate(TABLE)]
    assert table_of([["", "Length", "Frequency", "Salinity"], *rows])[0] == [[x, 40 + n] for x, n in TABLE]


def test_semicolons_in_the_remarks_of_a_file_with_commas(tmp_path):
    rows = [["Length", "N", "Notes"], *([x, n, "on ice; measured later"] for x, n in TABLE)]
    assert table_of(text_file(tmp_path / "a.csv", rows))[0] == TABLE
