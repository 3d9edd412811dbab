import ctypes
import os
import sys

import numpy as np
import pytest
from hypothesis import settings

from xlmort.estimators import regional
from xlmort.hosts.calc import libreoffice

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=60)
settings.load_profile("seeded")


@pytest.fixture(autouse=sys.platform == "win32" and hasattr(ctypes.WinDLL("ntdll"), "wine_get_version"))
def within_what_wine_has(monkeypatch):
    """Wine's C library has no complex exp(), and ends the process that calls it."""
    power = regional.MODELS["power"]

    def curve(coefficients, predictors):
        if np.iscomplexobj(coefficients):
            pytest.skip("Wine has no complex exp()")
        return power.curve(coefficients, predictors)

    monkeypatch.setitem(regional.MODELS, "power", power._replace(curve=curve))


def _new_profile(factory, name):
    if not libreoffice.is_present():
        (pytest.fail if os.environ.get("CI") else pytest.skip)("LibreOffice is not installed")
    return factory.mktemp(name)


@pytest.fixture(scope="session")
def bare_calc(tmp_path_factory):
    """A LibreOffice profile without the add-in."""
    return _new_profile(tmp_path_factory, "bare")


@pytest.fixture(scope="session")
def calc(tmp_path_factory):
    """A LibreOffice profile with the add-in, at a path with a space and an accent."""
    profile = _new_profile(tmp_path_factory, "calc") / "profil d'été"
    libreoffice.install(profile)
    return profile
