"""What an action can ask of a spreadsheet program."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from ...files import Problem
from .formulas import Call


class Place(NamedTuple):
    """Where the user is. Rows and columns count from 0."""

    book: str
    sheet: str
    sheets: list[str]
    formula: str
    shown: str
    areas: int
    """The number of separate blocks that are selected."""
    top: int
    left: int
    rows: int
    columns: int
    row: int
    column: int
    """Of the active cell."""


class Desk(ABC):
    separator: str
    """Between arguments, in a formula as the program hands it over."""

    def __init__(self, ask: Callable[..., Any], progress: Callable[[str], None], folder: Path) -> None:
        self.ask, self.progress, self.folder = ask, progress, folder

    def place(self) -> Place:
        answer = self.ask("place", "")
        if not answer:
            raise Problem("open a workbook first, and click on a sheet of cells")
        book, sheet, sheets, formula, shown, *numbers = answer
        # No sheet's name can hold a slash.
        return Place(book, sheet, sheets.split("/")[1:], formula or "", shown or "", *map(int, numbers))

    @abstractmethod
    def cells(self, sheet: str) -> Sequence[Sequence[Any]]:
        """The values of a sheet as they stand, from A1."""

    @abstractmethod
    def explanation(self, call: Call, place: Place) -> str:
        """XLMORT_EXPLAIN's text for a call in the active cell."""

    @abstractmethod
    def open(self, title: str, workbook: bytes) -> None:
        """Show a workbook as a new one, which has no file until the user saves it. `title` is never a user's text."""
