"""Cell values in and out."""

import math

import pytest

from xlmort import CellError, call

PAULY = 10 ** (-0.0066 - 0.279 * math.log10(30) + 0.6543 * math.log10(0.5) + 0.4634 * math.log10(27))
AGES, CATCH = [1, 2, 3, 4], [800, 400, 200, 100]


def codes(result):
    return [[cell.code if isinstance(cell, CellError) else pytest.approx(cell) for cell in row] for row in result]


@pytest.mark.parametrize(
    ("cells", "code", "reason"),
    [
        (("abc", 0.5, 27), "#VALUE!", '"abc"'),
        (("1,234", 0.5, 27), "#VALUE!", "could be"),
        ((True, 0.5, 27), "#VALUE!", "TRUE"),
        ((30, 0.5, 27, "maybe"), "#VALUE!", "schooling"),
        ((30, 0.5, 27, False, 1), "#VALUE!", "too many"),
        (([30, 40], [0.5, 0.4, 0.3], 27), "#VALUE!", "differ in size"),
        ((30, -0.5, 27), "#NUM!", "K must be above 0"),
        ((30, "", 27), "#N/A", "K is blank"),
        ((30, 0.5), "#N/A", "T is blank"),
        ((30, CellError("#REF!"), 27), "#REF!", "K"),
    ],
)
def test_error_convention(cells, code, reason):
    error = call("PAULY_M", *cells)
    assert error.code == code
    assert reason in error.reason
    assert reason in call("XLMORT_EXPLAIN", "PAULY_M", *cells)


def test_names_and_numbers_as_typed():
    assert call("pauly_m", " 30 ", "0,5", 27) == pytest.approx(PAULY)
    assert call("PAULI_M").code == "#NAME?"
    assert "PAULY_M" in call("XLMORT_EXPLAIN", "PAULI_M").reason


def test_a_range_has_errors_only_in_its_bad_rows():
    result = call("PAULY_M", [30, -1, "x", None, math.inf, 30, "30"], 0.5, [27, 27, 27, 27, 27, 0, 27])
    assert codes(result) == [[PAULY], ["#NUM!"], ["#VALUE!"], ["#N/A"], ["#NUM!"], ["#NUM!"], [PAULY]]
    assert result[1][0].reason == "row 2: L∞ must be above 0; it is -1"


def test_choices_and_optional_numbers_vary_by_row():
    assert codes(call("PAULY_M", 30, 0.5, 27, [True, None, "no", 7])) == [[0.8 * PAULY], [PAULY], [PAULY], ["#VALUE!"]]
    assert codes(call("SRINATH_M", 1, [1, 1, 5], [1, None, None])) == [[2.333], ["#N/A"], [1.68]]
    assert codes(call("DJABALI_M", 1, 1, [[None, 1]])) == [[1.0661, 10**0.736]]


def test_a_column_by_a_row_gives_a_grid():
    assert codes(call("FISHING_F", [2, "x"], [[0.5, 3]])) == [[1.5, "#NUM!"], ["#VALUE!", "#VALUE!"]]


def test_whole_columns_with_headings():
    blank = [None] * 70_000
    assert codes(call("PAULY_M", ["Linf", 30, *blank], ["K", 0.5, *blank], 27)) == [["PAULY_M"], [PAULY]]
    assert codes(call("HAMEL_COPE_M", ["tmax (years)", 10])) == [["HAMEL_COPE_M"], [0.54]]
    assert codes(call("HAMEL_COPE_M", ["ten", 10])) == [["#VALUE!"], [0.54]]


@pytest.mark.parametrize(
    ("ages", "catch"),
    [
        ([AGES], [CATCH]),
        ([AGES], CATCH),
        (["Age", *AGES, *[None] * 70_000], ["N", *CATCH, *[None] * 70_000]),
        ([*AGES, None, "Total"], [*CATCH, None, 1500]),
        (["1", "2", "3", "4", 5, "6+"], [*CATCH, "-", 90]),
        (["age", *AGES], [[2020, 2021], [800, None], [100, 300], [0, 200], [50, 50]]),
    ],
)
def test_tables_as_people_select_them(ages, catch):
    assert call("CATCH_CURVE_Z", ages, catch) == pytest.approx(math.log(2))


@pytest.mark.parametrize(
    ("ages", "catch", "code", "reason"),
    [
        (AGES, [800, "4OO", 200, 100], "#VALUE!", "row 2"),
        (AGES, ["many", 400, 200, 100], "#VALUE!", "row 1"),
        (["one", 2, 3, 4], CATCH, "#VALUE!", "row 1"),
        (AGES, [800, 400, CellError("#N/A"), 100], "#N/A", "row 3"),
        (AGES, [800, 400, 200, -1], "#NUM!", "row 4"),
        ([1, None, 3, 4], CATCH, "#N/A", "row 2"),
        (AGES, CATCH[:3], "#VALUE!", "equally long"),
        (AGES, [None] * 4, "#N/A", "catch is blank"),
    ],
)
def test_a_bad_cell_of_a_table_is_named(ages, catch, code, reason):
    error = call("CATCH_CURVE_Z", ages, catch)
    assert (error.code, reason in error.reason) == (code, True)


def test_class_labels_stand_for_their_midpoints():
    catch = [90, 60, 35, 18, 6]
    by_label = call("LENGTH_CATCH_CURVE_Z", ["10-12", "12-14", "14-16", "16-18", "18-20"], catch, 30, 0.5)
    assert by_label == pytest.approx(call("LENGTH_CATCH_CURVE_Z", [11, 13, 15, 17, 19], catch, 30, 0.5))


def test_items():
    assert call("CATCH_CURVE_Z", AGES, CATCH, 1, None, None, " N ") == 4
    assert dict(call("CATCH_CURVE_Z", AGES, CATCH, 1, None, None, "all"))["r2"] == pytest.approx(1)
    steps = call("CATCH_CURVE_Z", [*AGES, "Total"], [*CATCH, 1500], None, None, None, "steps")
    assert [row[-1] for row in steps[:3]] == ["status", "before the fit range", "used"]
    assert "total" in steps[-1][-1]
    assert "r2" in call("CATCH_CURVE_Z", AGES, CATCH, None, None, None, "r3").reason
    assert call("RECOMMENDED_M", None, None, None, None, 3, "lower").code == "#NUM!"
    assert codes(call("RECOMMENDED_M", [10, None, -1])) == [[0.54], ["#N/A"], ["#NUM!"]]


def test_binning_raw_lengths():
    assert call("BIN_LENGTHS", ["TL", 10, 11.9, "NA", 14], 2) == [["length", "catch"], [11, 2], [13, 0], [15, 1]]


def test_all_m_lists_what_applies_with_warnings_and_survival():
    table = {row[0]: row for row in call("ALL_M", 10, 30, 0.5, 27, 30)}
    assert table["Hamel–Cope"][1:3] == pytest.approx([0.54, math.exp(-5.4)])
    assert "Mediterranean" in table["Djabali, length"][3]
    assert (table["Rikhter–Efanov"][1], "No value" in table["Rikhter–Efanov"][3]) == ("", True)
    assert not table.keys() & {"Pauly, weight", "Xiao, cetaceans"}


def test_explanation_shows_the_numbers_and_warns():
    text = call("XLMORT_EXPLAIN", "PAULY_M", 300, 0.5, 27)
    assert "0.279*LOG10(300)" in text
    assert "millimetres" in text
    assert "Warning" not in call("XLMORT_EXPLAIN", "PAULY_M", 30, 0.5, 27)
    assert "Before the fit range: 1." in call("XLMORT_EXPLAIN", "CATCH_CURVE_Z", AGES, CATCH)


@pytest.mark.parametrize(
    ("ages", "catch", "reason"),
    [
        (["Age", *AGES], [*CATCH, None], "start in the same row"),
        (AGES, [[age, n] for age, n in zip(AGES, CATCH, strict=True)], "takes in ages"),
        (["Age", *AGES], [["N", "Total"], *([n, n] for n in CATCH)], '"Total"'),
        (["Age", *AGES], ["Cumulative", 1500, 700, 300, 100], '"Cumulative"'),
    ],
)
def test_a_slip_in_selecting_is_refused(ages, catch, reason):
    error = call("CATCH_CURVE_Z", ages, catch)
    assert error.code == "#VALUE!"
    assert reason in error.reason


@pytest.mark.parametrize("headings", [[2020, 2021], [44197, 44228], [1, 2]])
def test_samples_may_be_headed_by_years_dates_or_numbers(headings):
    catch = [headings, *([n, n] for n in CATCH)]
    assert call("CATCH_CURVE_Z", ["Age", *AGES], catch) == pytest.approx(math.log(2))


def test_class_bounds_are_not_midpoints():
    assert "midpoints" in call("LENGTH_CATCH_CURVE_Z", ["Lower limit", 10, 12, 14, 16], ["N", *CATCH], 40, 0.4).reason
