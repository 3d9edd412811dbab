"""The one list from which the ribbon, the menu and the help are made."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from ...workbooks.templates import TEMPLATES

TITLE = "xlmort"


class Button(NamedTuple):
    name: str
    """What an installed add-in sends when it is pressed, so a released name stays."""
    label: str
    tip: str
    image: str = ""
    """One of Office's own icons."""
    choices: tuple["Button", ...] = ()


TEMPLATE_FILES = {f"template_{file.removesuffix('.xlsx').replace('-', '_')}": file for file in TEMPLATES}


def _template(name: str, file: str) -> Button:
    label = file.removesuffix(".xlsx").replace("-", " ").capitalize()
    label = label.replace("cpue", "CPUE").replace(" alagaraja", " and Alagaraja")
    return Button(name, label, f"A new workbook like {file}.")


BUTTONS = (
    Button(
        "analyse",
        "Analyse",
        "Estimates mortality from the selected cells, or else the whole sheet, and opens the results as a new "
        "workbook. Your own workbook is not changed.",
        "ChartInsert",
    ),
    Button(
        "again",
        "Analyse again",
        "In a workbook that Analyse opened: runs again with what you changed on its Reading sheet, and opens a new "
        "one. It reads the copy of the survey in that workbook.",
        "Refresh",
    ),
    Button(
        "template",
        "New template",
        "Opens a workbook that works out each method in plain formulas. Paste your data over its example.",
        "FileNew",
        tuple(_template(*each) for each in TEMPLATE_FILES.items()),
    ),
    Button(
        "explain",
        "Explain this cell",
        "Shows the working of the xlmort function in the cell, or the reason for its error.",
        "FunctionWizard",
    ),
    Button("help", "Help", "Opens a workbook that describes these buttons and every function.", "Help"),
)


def pressable(buttons: Sequence[Button] = BUTTONS) -> Iterator[Button]:
    for button in buttons:
        yield from pressable(button.choices) if button.choices else [button]
