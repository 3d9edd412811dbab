"""The quick way through a block of text: where its lines have equally many cells, numpy finds them all at once."""

from typing import Any

import numpy as np

from .packed import LONGEST, Packed, Places
from .sheets import Batch, Row


class _EvenBatch(Batch):
    def __init__(self, data: bytes, starts: Places, lengths: Places) -> None:
        self.data, self.starts, self.lengths, self.size = data, starts, lengths, len(starts)

    def row(self, i: int) -> Row:
        return Packed(self.data, self.starts[i], self.lengths[i]).texts()

    def column(self, j: int) -> list[Any] | Packed:
        if j >= self.starts.shape[1]:
            return [""] * self.size
        return Packed(self.data, self.starts[:, j].copy(), self.lengths[:, j].copy())

    def longer_than(self, width: int) -> list[int]:
        return np.flatnonzero(self.lengths[:, width:].any(axis=1)).tolist()


def even_lines(text: str, delimiter: str) -> Batch | None:
    """None where the csv module is needed: for uneven lines, or quotes that do more than enclose a plain cell."""
    text = text.replace("\r\n", "\n") if "\r" in text else text
    if "\r" in text or not text.endswith("\n") or delimiter == " " or len(delimiter.encode()) > 1:
        return None
    data = text.encode() + bytes(LONGEST)
    signs = np.frombuffer(data, np.uint8)[:-LONGEST]
    breaks = signs == ord("\n")
    ends, lines = np.flatnonzero(breaks | (signs == ord(delimiter))), np.count_nonzero(breaks)
    if ends.size % lines or not breaks[ends.reshape(lines, -1)[:, -1]].all():
        return None
    starts = np.append(0, ends[:-1] + 1)
    if '"' in text:
        quotes = signs == ord('"')
        enclosed = quotes[starts] & quotes[ends - 1] & (ends - starts > 1)
        if 2 * np.count_nonzero(enclosed) != np.count_nonzero(quotes):
            return None
        starts, ends = starts + enclosed, ends - enclosed
    return _EvenBatch(data, starts.reshape(lines, -1), (ends - starts).reshape(lines, -1))
