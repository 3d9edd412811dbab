"""Each entry of expected.json."""

import json
from pathlib import Path

import pytest

from tests.shared import shared, shared_json
from tests.surveys.saving import Refusal, fill

FILES = Path(__file__).with_name("files")
EXPECTED = json.loads((FILES / "expected.json").read_text())
MUST_SAY = {
    "titles_and_totals.xlsx": ['total column "Total general" does not match the samples'],
    "one_row_per_fish_mm.csv": ["3 rows have no length, and were skipped: rows 149, 790, 839"],
    "ages_across_plus_group.csv": ["8+ is a plus group", "left out of the regression"],
    "no_unit.csv": ["left out until --unit"],
    "public/ruffe_one_row_per_fish.csv": ["Only 12 of 738 fish have an age, so the lengths were used"],
    "public/rockbass_age_subsample.csv": ["135 aged fish are a subsample of 1,288", "age-length key"],
    "public/catfish_catch_at_age.csv": [],
}


def run(name, more=""):
    return fill(shared(f"surveys/{name}") if "/" in name else FILES / name, f"{EXPECTED[name]['options']} {more}")


def test_our_copy_is_the_shared_one():
    shared("surveys/expected.json")
    assert shared_json("surveys/expected.json", None) == EXPECTED


@pytest.mark.parametrize("name", EXPECTED)
def test_entry(name):
    expected = EXPECTED[name]
    if "must_refuse" in expected:
        with pytest.raises(Refusal, match=r'row 8, column B \("catch"\): "1O4"'):
            run(name)
        return
    result = run(name)
    group = result["groups"][0]
    assert group["estimates"]
    assert all(group[key] == expected[key] for key in expected.keys() & {"fish", "table"})
    for words in MUST_SAY[name] if "must_note" in expected else []:
        assert words in " ".join(result["notes"])


def test_the_unit_changes_only_what_needs_it():
    clean, in_mm, unstated = (
        run(name)["groups"][0]["estimates"] for name in ("clean.csv", "one_row_per_fish_mm.csv", "no_unit.csv")
    )
    assert in_mm["PAULY_M"] == pytest.approx(clean["PAULY_M"])
    assert unstated["LENGTH_CATCH_CURVE_Z"] == pytest.approx(clean["LENGTH_CATCH_CURVE_Z"])
    assert not unstated.keys() & {"PAULY_M", "DJABALI_M", "THEN_GROWTH_M"}
    clean["SELECTION_L50"] *= 10
    assert run("no_unit.csv", "--unit mm")["groups"][0]["estimates"] == pytest.approx(clean)


@pytest.mark.parametrize(
    ("name", "by", "groups"),
    [
        ("one_row_per_fish_mm.csv", "--by sex", ["M", "F", "(not given)"]),
        ("long_day_first.csv", "--by date", ["1/6/2021", "1/7/2021", "1/9/2021", "1/10/2021"]),
        ("long_day_first.csv", "--by year", ["2021"]),
        ("long_day_first.csv", "--by month --dates dmy", ["2021-06", "2021-07", "2021-09", "2021-10"]),
        ("semicolons_cp1252.csv", "--by sample", ["févr. 2021", "mars 2021", "avr. 2021", "août 2021"]),
        ("titles_and_totals.xlsx", "--by year", ["2018", "2019", "2021", "2022"]),
        ("public/catfish_catch_at_age.csv", "", ["Coosa", "Ocmulgee", "Satilla"]),
    ],
)
def test_groups(name, by, groups):
    found = run(name, by)["groups"]
    assert [group["name"] for group in found] == groups
    assert sum(group["fish"] for group in found) == EXPECTED[name].get("fish", 519)
    assert all("Z" in group["summary"] for group in found if group["fish"] > 100)
