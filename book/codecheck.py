"""Writes codecheck.yml from the list of files that a report holds: `python -m book.codecheck`."""

from pathlib import Path

import yaml

from relcore.display.report import manifest
from relcore.papers import find_papers

HEADER = """\
# To recreate every file below: pip install . && relcore audit --report report
# `make reference` writes this file. A codechecker adds the entries about the check itself.
"""


def codecheck_text() -> str:
    config = {
        "version": "https://codecheck.org.uk/spec/config/1.0/",
        "manifest": [{"file": f"report/{name}", "comment": text} for name, text in manifest(find_papers())],
        "paper": {
            "title": "relcore: an audit of five papers on repairable standby systems",
            "authors": [{"name": "The relcore developers"}],
        },
    }
    return HEADER + yaml.safe_dump(
        config, sort_keys=False, allow_unicode=True, explicit_start=True, width=110
    )


if __name__ == "__main__":
    (Path(__file__).parents[1] / "codecheck.yml").write_text(codecheck_text(), encoding="utf-8")
