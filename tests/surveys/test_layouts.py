"""Tables written in every layout and format must read back as themselves."""

import tempfile
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.surveys.saving import FORMATS, fill

LENGTH_WORDS = ["Length (cm)", "LENGTH_CM", "TL (cm)", "Longueur totale (cm)", "Talla (cm)", "Comprimento (cm)", "ML"]
AGE_WORDS = ["age", "Âge", "EDAD", "Idade (anos)", "Age group"]
COUNT_WORDS = ["catch", "N", "Frequency", "Effectif", "Número de peces", "Frequência", "No. of fish"]
SAMPLES = [
    ["Jan", "Feb", "Mar"],
    [2019, 2020, 2021],
    ["15/01/2021", "15/02/2021", "15/03/2021"],
    ["févr.", "août", "déc."],
]


def thirds(count):
    return [count // 2, count // 3, count - count // 2 - count // 3]


def one_column(table, key, count, samples):
    return [[key, count], *table]


def with_percent(table, key, count, samples):
    total = sum(n for _, n in table)
    return [[key, count, "%"], *([x, n, round(100 * n / total, 1)] for x, n in table), ["Total", total, 100]]


def wide(table, key, count, samples):
    return [[key, *samples, "Total"], *([x, *(each or "" for each in thirds(n)), n] for x, n in table)]


def long(table, key, count, samples):
    return [["Date", key, count], *([s, x, thirds(n)[i] or "-"] for i, s in enumerate(samples) for x, n in table)]


def across(table, key, count, samples):
    return [[key, *(x for x, _ in table)], [count, *(n for _, n in table)]]


def ranges(table, key, count, samples):
    half = (table[1][0] - table[0][0]) / 2
    return [[key, count], *([f"{x - half:g}-{x + half - 0.1:g}", n] for x, n in table)]


def from_to(table, key, count, samples):
    half = (table[1][0] - table[0][0]) / 2
    return [["From (cm)", "To (cm)", count], *([x - half, x + half, n] for x, n in table)]


def single_fish(table, key, count, samples):
    fish = [x for x, n in table for _ in range(n)]
    return [["No.", "Sex", key], *([i, "MF"[i % 2], x] for i, x in enumerate(fish[1::2] + fish[::2], 1))]


def dressed(rows, titles, margin, footnote):
    above = (
        [["Length and age survey, Gulf of Gabès 2021"], ["Collected by the fisheries office"], []][-titles:]
        if titles
        else []
    )
    below = [[], ["Source: landing site records, not yet checked"]] * footnote
    return [[""] * margin + row for row in [*above, *rows, *below]]


@st.composite
def surveys(draw):
    by_age = draw(st.booleans())
    layout = draw(
        st.sampled_from([one_column, with_percent, wide, long, across, single_fish] + [ranges, from_to] * (not by_age))
    )
    width = 1 if by_age else draw(st.sampled_from([0.5, 1, 2, 5]))
    first = draw(st.integers(0, 3)) if by_age else width * (draw(st.integers(3, 12)) + 0.5)
    counts = [3, 40, *draw(st.lists(st.integers(0, 120), min_size=3, max_size=20)), 7]
    table = [[first + i * width, n] for i, n in enumerate(counts)]
    words = draw(st.sampled_from(AGE_WORDS if by_age else LENGTH_WORDS)), draw(st.sampled_from(COUNT_WORDS))
    rows = layout(table, *words, draw(st.sampled_from(SAMPLES)))
    rows = dressed(rows, draw(st.integers(0, 3)), draw(st.integers(0, 2)), draw(st.booleans()))
    return rows, [row for row in table if row[1]], f"--width {width}" if layout is single_fish and not by_age else ""


@pytest.mark.parametrize("name", FORMATS)
@given(surveys())
def test_a_random_table_reads_back(name, survey):
    rows, table, flags = survey
    with tempfile.TemporaryDirectory() as folder:
        (group,) = fill(FORMATS[name](Path(folder, name), rows), flags)["groups"]
    assert group["table"] == table


@pytest.mark.parametrize("name", FORMATS)
@pytest.mark.parametrize(
    "headings",
    [
        ["Species", "Linf (cm)", "K", "T", "tmax"],
        ["Espèce", "L∞ (cm)", "K (/an)", "Température (°C)", "Longévité"],
        ["ESPECIE", "Loo_cm", "k", "Temp.", "Edad máxima"],
    ],
)
def test_life_histories(name, headings, tmp_path):
    rows = dressed([headings, ["Mullus", 1, 1, 1, "NA"], ["Sparus", 42.5, 0.25, "", 10]], 2, 1, True)
    mullus, sparus = fill(FORMATS[name](tmp_path / name, rows))["groups"]
    assert mullus["estimates"]["PAULY_M"] == pytest.approx(10**-0.0066)
    assert sparus["estimates"]["THEN_GROWTH_M"] == pytest.approx(4.118 * 0.25**0.73 * 42.5**-0.33)
    assert (sparus["name"], sparus["estimates"]["RECOMMENDED_M"]) == ("Sparus", 0.54)
    assert not {"fish", "table"} & sparus.keys()


@pytest.mark.parametrize("name", FORMATS)
@pytest.mark.parametrize(
    "rows",
    [
        [["Year", "Effort (boat days)", "Z"], [2001, 100, 0.5], [2002, 200, 0.7], [2003, 1200, 2.7]],
        [
            ["Año", "Esfuerzo", "CPUE 1", "CPUE 2"],
            [2001, 100, 16.48721271, 10],
            [2002, 200, 20.13752707, 10],
            [2003, 300, 24.59603111, 10],
        ],
        [
            ["year", "effort", "cpue"],
            [2001, 50, 81.66169913],
            [2002, 150, 49.53032424],
            [2003, 250, 24.59603111],
            [2004, 350, 10],
        ],
    ],
)
def test_effort_series(name, rows, tmp_path):
    (group,) = fill(FORMATS[name](tmp_path / name, dressed(rows, 1, 0, True)))["groups"]
    assert (group["estimates"]["EFFORT_M"], group["summary"]["q"]["value"]) == pytest.approx((0.3, 0.002))
