"""A Python from which a spreadsheet program could not be set up."""

import sys

STORE = (
    "this Python is from the Microsoft Store, which keeps what it writes where Excel and LibreOffice cannot see it. "
    "Get Python from https://www.python.org/downloads/windows/ (Windows installer, 64-bit), and install xlmort again"
)


def is_from_the_store() -> bool:
    return "\\windowsapps\\" in f"{sys.base_prefix}\\".lower()
