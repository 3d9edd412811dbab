"""Writing a file whole or not at all."""

import os
from itertools import chain, count
from pathlib import Path


class Problem(Exception):
    """Something that the user can mend. Its text says what, and is shown without a traceback."""


def write_whole(path: Path, content: bytes) -> None:
    """Replace `path` in one step, so that a failure leaves what was there."""
    draft = path.with_name(f".{os.urandom(6).hex()}.part")
    try:
        draft.write_bytes(content)
        os.replace(draft, path)
    except PermissionError:
        raise Problem(f"cannot write {path}: it is open in another program, or its folder is read-only") from None
    except OSError as error:
        raise Problem(f"cannot write {path}: {error.strerror}") from None
    finally:
        if draft.exists():
            draft.unlink()


def unused_name(path: Path) -> Path:
    """`path`, or if that exists, the first of name-2, name-3 and so on that does not."""
    numbered = (path.with_stem(f"{path.stem}-{number}") for number in count(2))
    return next(each for each in chain([path], numbered) if not each.exists())


def check_writable(path: Path, overwrite: bool) -> None:
    """Refuse, before any work is done, a path that must not or cannot be written."""
    if path.is_dir():
        raise Problem(f"{path} is a folder; name a file, such as {path / 'results.xlsx'}")
    if not path.parent.is_dir():
        raise Problem(f"the folder {path.parent} does not exist")
    if not path.exists():
        return
    if not overwrite:
        raise Problem(f"{path} already exists; choose another name, or add --force to replace it")
    if any(path.with_name(lock).exists() for lock in (f"~${path.name}", f".~lock.{path.name}#")):
        raise Problem(f"{path} is open in Excel or LibreOffice; close it, or choose another name")
