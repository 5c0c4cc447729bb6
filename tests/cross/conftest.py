"""Running the programs of another system's build, and those of this machine's."""

import os
import subprocess
from pathlib import Path

import pytest

SYSTEM = os.environ["MPREFORM_SYSTEM"]
RUNNER, ENDING = {"windows": ("wine", ".exe"), "wasm": ("node", ".js")}[SYSTEM]


def run(command, folder, status=0, **variables):
    environment = os.environ | {"LC_ALL": "C.UTF-8"} | variables
    done = subprocess.run(
        command, cwd=folder, env=environment, stdin=subprocess.DEVNULL, capture_output=True
    )
    assert done.returncode == status, done.stdout + done.stderr
    return done


@pytest.fixture(scope="session")
def there():
    def call(program, *words, folder, **options):
        path = Path(os.environ["MPREFORM_BUILD"], program + ENDING)
        return run([RUNNER, path, *words], folder, **options)

    return call


@pytest.fixture(scope="session")
def here():
    def call(program, *words, folder, **options):
        path = Path(os.environ["MPREFORM_SOURCE"], "build", program)
        return run([path, *words], folder, **options)

    return call


@pytest.fixture
def mpreform(there, tmp_path):
    return lambda *words, **options: there("src/mpreform", *words, folder=tmp_path, **options)
