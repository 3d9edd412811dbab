"""Finding the calls of our functions in a cell's formula."""

import re
from typing import NamedTuple

from ...functions.catalogue import CATALOGUE

_TOKEN = re.compile(r""""(?:[^"]|"")*"|'(?:[^']|'')*'|\[(?:'.|[^][]|\[(?:'.|[^][])*\])*\]|[\w.]+\(|.""", re.DOTALL)
_NAME_AT = {"XLMORT_EXPLAIN": 0, "XLMORT_CHECK": 1}


class Call(NamedTuple):
    """The text of XLMORT_EXPLAIN's arguments: the function's name, and then its own. One that is skipped is empty."""

    arguments: tuple[str, ...]


def calls_in(formula: str, separator: str) -> list[Call]:
    """Each different call, the innermost first. For XLMORT_CHECK and XLMORT_EXPLAIN, the call that they are about."""
    if not formula.startswith(("=", "{=")):
        return []
    found: list[Call] = []
    opened: list[tuple[str, list[int]]] = []
    for token in _TOKEN.finditer(formula):
        if token[0][-1] in "({":
            opened.append((token[0][:-1].upper(), [token.end()]))
        elif token[0] == separator and opened:
            opened[-1][1].append(token.end())
        elif token[0] in (")", "}") and opened:
            name, starts = opened.pop()
            ends = [*starts[1:], token.end()]
            texts = [formula[start : end - 1].strip() for start, end in zip(starts, ends, strict=True)]
            if name in CATALOGUE:
                about = texts[_NAME_AT[name] :] if name in _NAME_AT else []
                found.append(Call(tuple(about) if any(about) else (f'"{name}"', *texts)))
    return list(dict.fromkeys(found))
