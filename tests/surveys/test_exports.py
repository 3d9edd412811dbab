"""Each entry of exports/expected.json, and the two standard exports."""

import json
import re
import shlex
from pathlib import Path

import pytest

import xlmort
from tests.shared import shared, shared_json
from tests.surveys.saving import Refusal, fill, text_file

EXPORTS = Path(__file__).with_name("exports")
EXPECTED = json.loads((EXPORTS / "expected.json").read_text(encoding="utf-8"))
BY_ADVICE = {"counts_by_length_and_age.csv"}
"""The flags ask for the lengths, so the ages come only by following the warning."""


def test_our_copy_is_the_shared_one():
    shared("surveys/exports/expected.json")
    assert shared_json("surveys/exports/expected.json", None) == EXPECTED


@pytest.mark.parametrize("name", EXPECTED)
def test_entry(name):
    expected = EXPECTED[name]
    result = fill(EXPORTS / name, expected["options"])
    warnings = " ".join(result["warnings"])
    if name in BY_ADVICE:
        (warning,) = [text for text in result["warnings"] if f'"{expected["or_name"]}"' in text]
        result = fill(EXPORTS / name, shlex.split(f"{expected['options']} {re.search('add (.*)[.]', warning)[1]}"))
    group = result["groups"][0]
    assert all(group[key] == expected[key] for key in expected.keys() & {"fish", "table"})
    assert expected.get("must_warn", "") in warnings
    assert [each["name"] for each in result["groups"]] == expected.get("groups") or "groups" not in expected
    if "must_give" in expected:
        assert group["summary"][expected["must_give"]]["value"] > 0
    if "then_growth_m" in expected:
        found = [each["estimates"]["THEN_GROWTH_M"] for each in result["groups"]]
        assert found == pytest.approx(expected["then_growth_m"], abs=1e-6)
    if "leave_out_or_warn" in expected:
        estimate, word = expected["leave_out_or_warn"]
        assert estimate not in group["estimates"] or word in warnings
    assert all(each["role"] for each in result["columns"])


def by_name(result):
    return {group["name"]: group for group in result["groups"]}


def test_medits():
    path = shared("surveys/public/medits_tc.csv")
    result = fill(path)
    anchovy = by_name(result)["ENGR ENC"]
    assert (anchovy["measured"], round(anchovy["fish"])) == (16_818, 73_315)
    assert {length % 5 for length, _ in anchovy["table"]} == {2.5}
    assert {length % 1 for length, _ in by_name(result)["PAPE LON"]["table"]} == {0.5}
    assert "carapace" in " ".join(result["warnings"])
    for where in (["GENUS=ENGR", "SPECIES=ENC"], ["species=engr enc"]):
        (group,) = xlmort.analyse(path, where=where, raise_by="none").groups
        assert (group.fish, group.measured) == (16_818, None)


def test_datras():
    path = shared("surveys/public/datras_exchange.csv")
    groups = by_name(fill(path))
    assert (groups["164712"]["fish"], groups["161722"]["fish"]) == (182, 33_621)
    assert groups["161722"]["measured"] == 4243  # the sum of NoMeas: they came already raised
    assert {length % 1 for length, _ in groups["164712"]["table"]} == {0.5}
    assert {length % 0.5 for length, _ in groups["161722"]["table"]} == {0.25}
    assert max(length for length, _ in groups["161722"]["table"]) < 40
    assert "not at random" in " ".join(fill(path, "--layout ages --where SpecCode=164712")["warnings"])


@pytest.mark.parametrize(("renamed", "order"), [(False, 1), (True, 1), (False, -1)])
def test_datras_codes_subsamples_and_data_types(renamed, order, tmp_path):
    hauls = ["RecordType,Country,HaulNo,Year,HaulDur,HaulVal,DataType", "HH,A,1,2009,30,V,R", "HH,B,1,2009,20,V,C"]
    lengths = [
        "RecordType,Country,HaulNo,Year,SpecCode,SpecVal,TotalNo,NoMeas,SubFactor,LngtCode,LngtClass,HLNoAtLngt",
        "HL,A,1,2009,7,1,20,5,4,1,20,3",  # 12 fish of 20 to 21 cm
        "HL,A,1,2009,7,1,20,5,4,1,22,2",  # 8
        "HL,B,1,2009,7,1,90,10,1,.,207,63",  # an hour's worth, of 20 minutes' towing: 21, of which 7 were measured
        "HL,B,1,2009,7,1,90,10,1,0,215,27",  # 9, and 3
        "HL,B,1,2009,7,4,5,-9,-9,-9,-9,-9",
        "HL,B,1,2009,7,0,5,5,1,1,30,5",
        "HL,B,2,2009,7,1,5,5,1,1,31,5",
    ]
    text = "\n".join([*hauls, "HH,B,2,2009,30,I,R", lengths[0], *lengths[1:][::order]])
    names = {"RecordType": "RecordHeader", "LngtCode": "LengthCode", "HLNoAtLngt": "NumberAtLength"}
    names |= {"LngtClass": "LengthClass", "SubFactor": "SubsamplingFactor", "HaulDur": "HaulDuration"}
    for old, new in names.items() if renamed else ():
        text = text.replace(old, new)
    result = fill(text_file(tmp_path / "a.csv", [line.split(",") for line in text.splitlines()]))
    (group,) = result["groups"]
    assert (group["table"], group["measured"]) == ([[20.5, 33], [21.5, 9], [22.5, 8]], 15)
    assert " ".join(result["warnings"]).count("invalid") == 2
    with pytest.raises(Refusal, match=r'"9" is not a (length code|known unit)'):
        fill(text_file(tmp_path / "b.csv", [line.split(",") for line in text.replace(",.,", ",9,").splitlines()]))


HL = ["HaulNo", "SpecVal", "TotalNo", "NoMeas", "SubFactor", "LngtCode", "LngtClass", "HLNoAtLngt"]
RAISED_HL = [[1, 1, 37.5, 15, 1, ".", 100 + 10 * i, 2.5 * i] for i in range(1, 6)]


def test_datras_lengths_without_their_hauls():
    result = xlmort.analyse([HL, *RAISED_HL])
    assert (result.groups[0].fish, result.groups[0].measured) == (37.5, 15)
    warnings = {each.kind: each for each in result.warnings}
    assert "HH" in warnings["no hauls"]
    assert warnings["classes"].endswith("add --width 1.")
    assert xlmort.analyse([HL, *RAISED_HL], width=1).groups[0].table == [[10.5 + i, 2.5 * i] for i in range(1, 6)]


def test_datras_numbers_that_lack_their_factor_are_all_measured_fish():
    result = xlmort.analyse([HL, *([1, 1, 60, 15, 1, "1", 20 + i, i] for i in range(1, 6))])
    assert (result.groups[0].fish, result.groups[0].measured) == (15, 15)
    assert "short of their haul's TotalNo in rows 2, 3" in " ".join(result.warnings)


def test_datras_lengths_joined_to_their_hauls():
    rows = [[2, 1, 9, 9, 1, "1", 30, 9, "R", 30, "I"], [3, 1, 9, 9, 1, "1", 30, 9, -9, 30, "V"]]
    rows += [[*row, "C", 30, "P"] for row in RAISED_HL]
    result = xlmort.analyse([[*HL, "DataType", "HaulDur", "HaulVal"], *rows])
    assert (result.groups[0].fish, result.groups[0].measured) == (37.5 / 2, 15)
    kinds = {each.kind for each in result.warnings}
    assert {"skipped rows", "partly valid"} <= kinds
    assert "no hauls" not in kinds


def test_medits_under_its_french_names_with_a_row_that_has_no_length():
    headings = ["AN", "GENRE", "ESP", "CODLON", "PFRAC", "PECHAN", "CLALON", "NBLON"]
    cells = [(1999, -1, -1), (1999, 100, 4), (1999, 105, 3), (2000, 100, 5)]
    result = xlmort.analyse([headings, *([y, "MULL", "BAR", "0", 90, 30, x, n] for y, x, n in cells)], by="year")
    assert [(each.name, each.fish, each.measured) for each in result.groups] == [("1999", 21, 7), ("2000", 15, 5)]
