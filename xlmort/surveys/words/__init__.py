"""The words of each language, from the .toml files in this folder. english.toml says what each list is for."""

import re
import tomllib
from collections.abc import Iterable
from functools import cache, lru_cache
from pathlib import Path
from typing import Any

from ...notation import plain

_SIGNS = {"∞": "inf", "%": " percent ", "+": " plus ", "#": " n ", "♂": " male ", "♀": " female ", "ı": "i"}


@lru_cache(maxsize=8192)
def words(text: str) -> str:
    """A heading as plain lower-case words: NoAtLen is "no at len"."""
    if re.fullmatch(r"[a-z0-9]+", text):
        return text
    text = re.sub(r"(?<=[a-z])(?=[A-Z][a-z]|[A-Z]{2})|(?<=[A-Z]{2})(?=[A-Z][a-z])", " ", text)
    text = re.sub(r"^l ?\?(?= |$)", "linf", plain(text))  # L∞, saved in a code page that lacks the sign
    for sign, word in _SIGNS.items():
        text = text.replace(sign, word)
    return " ".join(re.sub(r"[\W_]+", " ", text).split())


@cache
def languages() -> dict[str, dict[str, Any]]:
    paths = sorted(Path(__file__).parent.glob("*.toml"))
    return {path.stem: tomllib.loads(path.read_text(encoding="utf-8")) for path in paths}


def _either(entries: Iterable[tuple[str, bool]]) -> str:
    patterns = sorted((word + r"\w*" * is_open for word, is_open in entries), key=len, reverse=True)
    return f"(?:{'|'.join(patterns)})" if patterns else "(?!)"


@cache
def _entries(*lists: str) -> tuple[tuple[str, bool], ...]:
    """Each word of the named lists, in any language, and whether it may have any ending."""
    found = (entry for language in languages().values() for name in lists for entry in language.get(name, ()))
    if lists == ("months",):
        found = (word for entry in found for word in entry.split())
    return tuple(dict.fromkeys((words(entry), entry.endswith("*")) for entry in found))


@cache
def any_of(*lists: str) -> str:
    """A regular expression for any word of the named lists."""
    return _either(_entries(*lists))


_LISTS = re.compile(r"<([a-z_ ]+)>")


def fits(pattern: str, text: str) -> bool:
    """Whether all of some `words` fit a regular expression, in which <length age> is any word of those lists.

    Only the words that occur in the text are put in, since compiling them all would take longer than reading a file.
    """
    return bool(re.fullmatch(_LISTS.sub(lambda lists: _occurring(lists[1], text), pattern), text))


@lru_cache(maxsize=512)
def _occurring(lists: str, text: str) -> str:
    return _either(entry for entry in _entries(*lists.split()) if entry[0] in text)


@cache
def months() -> tuple[str, ...]:
    """A regular expression for each month."""
    calendars = [language["months"] for language in languages().values() if "months" in language]
    return tuple(
        _either({(words(name), False) for names in month for name in names.split()})
        for month in zip(*calendars, strict=True)
    )


def mentions(text: str, *lists: str) -> bool:
    return fits(rf".*(?<![a-z])<{' '.join(lists)}>(?![a-z]).*", words(text))


def is_one_of(text: str, *lists: str) -> bool:
    return fits(f"<{' '.join(lists)}>", words(text))
