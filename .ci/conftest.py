"""Checks that install packages or need the web edition, and so are run by .ci/run alone."""

import os
import subprocess
import venv
from pathlib import Path

import pytest
from browser.chromium import chromium_page


class Environment:
    """A new Python environment, which sees nothing of the one that runs the tests."""

    def __init__(self, folder):
        venv.create(folder, with_pip=True, symlinks=True)
        self.bin = Path(folder, "bin")
        self.variables = os.environ | {"PATH": f"{self.bin}{os.pathsep}{os.environ['PATH']}"}

    def run(self, *command, cwd, **variables):
        done = subprocess.run(
            command, cwd=cwd, env=self.variables | variables, capture_output=True, text=True
        )
        assert done.returncode == 0, done.stdout[-4000:] + done.stderr[-4000:]
        return done


@pytest.fixture(scope="session")
def new_environment(tmp_path_factory):
    return lambda: Environment(tmp_path_factory.mktemp("environment"))


@pytest.fixture
def page():
    with chromium_page() as page:
        yield page
