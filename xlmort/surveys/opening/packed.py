"""Cells of text left in one run of bytes, and compared there. Making a string of each would take most of a long file's
time."""

from collections.abc import Iterable
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

Places = NDArray[np.intp]
LONGEST = 64
"""Cells of more bytes than this are taken one at a time."""
_FIRST_BYTES = np.array([(1 << 8 * n) - 1 for n in range(9)], np.uint64)
_ODD = np.uint64(0x9E3779B97F4A7C15)


class Packed:
    """Spans of UTF-8. `data` goes on for `LONGEST` bytes after the last."""

    def __init__(self, data: bytes, starts: Places, lengths: Places) -> None:
        self.data, self.starts, self.lengths = data, starts, lengths

    @classmethod
    def of(cls, cells: Iterable[str]) -> "Packed":
        encoded = [cell.encode(errors="replace") for cell in cells]
        lengths = np.fromiter(map(len, encoded), np.intp, len(encoded))
        return cls(b"".join([*encoded, bytes(LONGEST)]), lengths.cumsum() - lengths, lengths)

    def __len__(self) -> int:
        return self.starts.size

    def __getitem__(self, rows: slice | Places) -> "Packed":
        return Packed(self.data, self.starts[rows], self.lengths[rows])

    def texts(self) -> list[str]:
        spans = zip(self.starts.tolist(), (self.starts + self.lengths).tolist(), strict=True)
        return [self.data[start:end].decode() for start, end in spans]

    @cached_property
    def _eights(self) -> list[NDArray[np.uint64]]:
        """Each cell's bytes as numbers, eight at a time, with zeros after its end."""
        from_any_byte = np.ndarray(len(self.data) - 7, "<u8", self.data, strides=(1,))
        return [
            from_any_byte[self.starts + done] & _FIRST_BYTES[(self.lengths - done).clip(0, 8)]
            for done in range(0, int(self.lengths.max(initial=1).clip(1, LONGEST)), 8)
        ]

    def hashes(self) -> NDArray[np.uint64]:
        """A number for each cell, which does not depend on the other cells."""
        found = np.zeros(len(self), np.uint64)
        for eight in reversed(self._eights):
            found = (found ^ (found >> np.uint64(29)) ^ eight) * _ODD
        long = np.flatnonzero(self.lengths > LONGEST)
        found[long] = np.array([hash(text) for text in self[long].texts()], np.int64).view(np.uint64)
        return found

    def earlier(self) -> Places:
        """For each cell, the place of the first that is the same; or now and then, its own place."""
        own, bits = np.arange(len(self)), (4 * len(self)).bit_length()
        slots = (self.hashes() >> np.uint64(64 - bits)).astype(np.intp)
        first_in_slot = np.full(1 << bits, own.size)
        np.minimum.at(first_in_slot, slots, own)
        first = first_in_slot[slots]
        same = (self.lengths[first] == self.lengths) & (self.lengths <= LONGEST)
        for eight in self._eights:
            same &= eight[first] == eight
        return np.where(same, first, own)

    def may_be_words(self) -> Places:
        """The places of all but the cells that start as serial numbers do: with a digit, and no space or colon."""
        signs = self._eights[0].view(np.uint8)
        digits, breaks = (signs >= ord("0")) & (signs <= ord("9")), (signs == ord(" ")) | (signs == ord(":"))
        return np.flatnonzero((digits.view(np.uint64) == 0) | (breaks.view(np.uint64) != 0))
