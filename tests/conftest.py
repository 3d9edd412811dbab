import ctypes
import os
import sys
from types import SimpleNamespace

import numpy as np
import pytest
from hypothesis import settings

from xlmort.estimators import regional
from xlmort.hosts.calc import libreoffice

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=60)
settings.load_profile("seeded")


@pytest.fixture(autouse=sys.platform == "win32" and hasattr(ctypes.WinDLL("ntdll"), "wine_get_version"))
def complex_exp_for_wine(monkeypatch):
    """Wine's C library has no complex exp(), and ends the process that calls it. Euler's formula stands in."""

    def exp(z):
        return np.exp(z.real) * (np.cos(z.imag) + 1j * np.sin(z.imag)) if np.iscomplexobj(z) else np.exp(z)

    monkeypatch.setattr(regional, "np", SimpleNamespace(**vars(np) | {"exp": exp}))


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
