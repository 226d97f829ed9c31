"""Puts the data and the commit inside the wheel. A checkout reads both where they are."""

import subprocess
import tempfile
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface


class BundleData(BuildHookInterface):
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        self.scratch = tempfile.TemporaryDirectory()
        if version == "editable":
            return
        root = Path(self.root)
        if self.target_name == "wheel":
            build_data["force_include"][str(root / "data")] = "relcore/data"
        if (root / ".git").exists():
            describe = ["git", "describe", "--always", "--dirty", "--abbrev=40", "--exclude=*"]
            try:
                commit = subprocess.run(describe, cwd=root, capture_output=True, check=True).stdout
            except (OSError, subprocess.CalledProcessError):
                return
            stamp = Path(self.scratch.name) / "commit.txt"
            stamp.write_bytes(commit)
            build_data["force_include"][str(stamp)] = "relcore/commit.txt"

    def finalize(self, version: str, build_data: dict[str, Any], artifact_path: str) -> None:
        self.scratch.cleanup()
