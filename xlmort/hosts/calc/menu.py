"""Calc's menu, as one item among a profile's settings (registrymodifications.xcu)."""

import re
from xml.sax.saxutils import escape

from ...files import Problem
from ..buttons.listing import BUTTONS, TITLE, Button, pressable
from . import basic

NODE = "org.xlmort.menu"
_PATH = "/org.openoffice.Office.Addons/AddonUI/OfficeMenuBar"
_OURS = re.compile(rf'<item oor:path="{_PATH}(?:"><node oor:name="{NODE}"|/[^"]*{NODE}\b).*?</item>\r?\n?', re.DOTALL)
_END = "</oor:items>"
_EMPTY = (
    '<?xml version="1.0" encoding="UTF-8"?>\n<oor:items xmlns:oor="http://openoffice.org/2001/registry" '
    f'xmlns:xs="http://www.w3.org/2001/XMLSchema" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance">\n{_END}\n'
)


def _url(button: Button) -> str:
    return f"macro:///Standard.{basic.MENU}.XlmortPress({button.name})"


def _node(name: str, button: Button) -> str:
    values = {"Title": button.label, "Context": "com.sun.star.sheet.SpreadsheetDocument"}
    values |= {} if button.choices else {"URL": _url(button), "Target": "_self"}
    inside = "".join(
        f'<prop oor:name="{key}" oor:op="fuse"><value>{escape(value)}</value></prop>' for key, value in values.items()
    )
    # Entries are shown in the order of their names.
    choices = "".join(_node(f"m{i:02}", each) for i, each in enumerate(button.choices))
    return f'<node oor:name="{name}" oor:op="replace">{inside}<node oor:name="Submenu">{choices}</node></node>'


def removed(settings: str) -> str:
    return _OURS.sub("", settings)


def added(settings: str) -> str:
    settings = removed(settings or _EMPTY)
    if _END not in settings:
        raise Problem("LibreOffice's settings are damaged; start LibreOffice once, close it, and try again")
    item = f'<item oor:path="{_PATH}">{_node(NODE, Button("", TITLE, "", choices=BUTTONS))}</item>\n'
    return settings.replace(_END, item + _END)


def is_in(settings: str) -> bool:
    """Whether today's entries are there, however LibreOffice has since rewritten them."""
    found = re.findall(r"macro:[^<]*", "".join(_OURS.findall(settings)))
    return sorted(found) == sorted(map(_url, pressable()))
