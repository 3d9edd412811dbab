import os

import pytest
from hypothesis import settings

from xlmort.hosts.calc import libreoffice

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=60)
settings.load_profile("seeded")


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
