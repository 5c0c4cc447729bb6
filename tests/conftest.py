"""What the tests of every folder share."""

import importlib
import os
import shutil

import pytest


@pytest.fixture
def need():
    """Returns a Python module, or the path of a program, that is not part of the project."""

    def find(name, program=False):
        try:
            found = shutil.which(name) if program else importlib.import_module(name)
        except ImportError:
            found = None
        if not found:
            must = os.environ.get("MPREFORM_TEST_ALL") == "1"
            (pytest.fail if must else pytest.skip)(f"{name} is not installed")
        return found

    return find
