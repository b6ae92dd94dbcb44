"""Gives the Python tests the `shrink` command."""

import os
import subprocess
from pathlib import Path

import pytest


class Command:
    """Runs `shrink` in a folder."""

    def __init__(self, folder):
        self.folder = folder
        self.binary = os.environ.get("SHRINK_BINARY") or Path(__file__).parent / "target" / "debug" / "shrink"

    def __call__(self, arguments, status=0):
        """Returns what the command wrote to standard error."""
        done = subprocess.run([self.binary, *arguments.split()], cwd=self.folder, capture_output=True, check=False)
        assert done.returncode == status, done.stderr.decode()
        return done.stderr.decode()


@pytest.fixture
def cli(tmp_path):
    return Command(tmp_path)
