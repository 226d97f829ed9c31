import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

ROOT = Path(__file__).parents[1]

settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, suppress_health_check=[HealthCheck.too_slow]
)
settings.load_profile("seeded")


class Checkout:
    """A scratch copy of the package and its data, which a test may change."""

    def __init__(self, root):
        self.root = root
        # copytree keeps modification times, so Numba's cache stays valid in the copy.
        for name in ("relcore", "data"):
            shutil.copytree(ROOT / name, root / name)
        shutil.copy(ROOT / "pyproject.toml", root)

    def replace(self, path, old, new):
        text = (self.root / path).read_text(encoding="utf-8")
        assert old in text, f"{path} no longer holds {old!r}"
        (self.root / path).write_text(text.replace(old, new, 1), encoding="utf-8")

    def python(self, *arguments):
        environment = {**os.environ, "PYTHONPATH": str(self.root)}
        command = [sys.executable, *arguments]
        return subprocess.run(command, cwd=self.root, env=environment, capture_output=True, encoding="utf-8")


@pytest.fixture
def checkout(tmp_path):
    return Checkout(tmp_path)


@pytest.fixture
def command(capsys):
    """Run `relcore` in this process, and return its exit status, output and errors."""

    def run(*arguments):
        from relcore.cli import main

        status = main([str(argument) for argument in arguments])
        return status, *capsys.readouterr()

    return run
