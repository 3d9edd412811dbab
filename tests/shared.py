"""Other people's data, read in place from the `shared` folder beside the checkout."""

import csv
import json
from pathlib import Path

import numpy as np
import pytest

ROOT = Path(__file__).resolve().parent.parent
SHARED = ROOT.parent / "shared"
PAPERS = ROOT / "xlmort" / "workbooks" / "data"
ABSENT = "needs third-party data from ../shared, which is not part of this project"


def shared(relative):
    if not (SHARED / relative).exists():
        pytest.skip(ABSENT)
    return SHARED / relative


def shared_json(relative, otherwise):
    """For parametrising tests, where a skip cannot be raised yet."""
    path = SHARED / relative
    return json.loads(path.read_text(encoding="utf-8")) if path.exists() else otherwise


def rows(path):
    with open(path, encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def column(table, name):
    return np.array([float(row[name]) if row[name] else np.nan for row in table])
