"""The quick way through a text file gives the cells that the csv module does."""

import csv
import io

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from xlmort.surveys.opening import grids, text_files
from xlmort.surveys.opening.even_lines import even_lines
from xlmort.surveys.opening.packed import Packed
from xlmort.surveys.opening.sheets import Part, Range
from xlmort.surveys.opening.sources import open_file

STEMS = ["", "1234567", "12345678", "é" * 4, "x" * 63, "x" * 64, "x" * 200]
CELLS = st.builds(str.__add__, st.sampled_from(STEMS), st.text('ab1ç;",\n\0', max_size=2))


def grid_of(path, width):
    return open_file(path, "utf-8", "commas").grid([Part(path.name, Range(0, 0, None, width), 0, ("",) * width)])


@settings(max_examples=150)
@given(
    st.lists(st.lists(CELLS, min_size=3, max_size=3), min_size=1, max_size=12),
    st.sampled_from([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]),
    st.sampled_from(["\n", "\r\n"]),
)
def test_any_cells_read_back_across_blocks(tmp_path_factory, rows, quoting, newline):
    path = tmp_path_factory.getbasetemp() / "blocks.csv"
    with path.open("w", encoding="utf-8", newline="") as file:
        csv.writer(file, quoting=quoting, lineterminator=newline).writerows(rows + rows)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(text_files, "_BLOCKS", (1, 300))
        grid = grid_of(path, 3)
    assert [[grid.columns[j].cell(i) for j in range(3)] for i in range(grid.size)] == rows + rows
    assert [len(grid.columns[j].distinct) for j in range(3)] == [len(set(each)) for each in zip(*rows, strict=True)]


@given(st.text('a,"\n', max_size=12))
def test_stray_quotes_are_left_to_the_csv_module(text):
    batch = even_lines(text, ",")
    expected = [row or [""] for row in csv.reader(io.StringIO(text))]
    assert batch is None or [batch.row(i) for i in range(batch.size)] == expected


def test_the_quick_way_takes_text_quoted_as_r_writes_it():
    assert even_lines('"1","Gadus",""\r\n"2",NA,3.5\r\n', ",").row(0) == ["1", "Gadus", ""]


def test_cells_with_one_hash_are_still_told_apart(monkeypatch):
    monkeypatch.setattr(Packed, "hashes", lambda self: np.zeros(len(self), np.uint64))
    cells = ["station 11", "station 12", "station 11", "station 11\0", "station 12"]
    assert Packed.of(cells).earlier().tolist() == [0, 1, 0, 3, 4]


def test_serial_numbers_keep_their_words_and_their_repeats(tmp_path):
    """The last rows are read by the csv module, and the others are not."""
    cells = [f"F{i}-{'é' * (i % 40)}" for i in range(3 * grids.MANY)]
    cells[9000:9003] = ["Total", "", "Mean: 2020"]
    cells += ['"a,b"', cells[5], cells[39], cells[12_000]]
    path = tmp_path / "serial.csv"
    path.write_text("".join(f"{cell},1\n" for cell in cells), encoding="utf-8")
    column = grid_of(path, 2).columns[0]
    assert set(column.present) == {grids.SERIAL, "Total", "", "Mean: 2020"}
    assert column.identities[-3:].tolist() == column.identities[[5, 39, 12_000]].tolist()
    assert np.unique(column.identities).size == len(cells) - 3
