"""Writes each paper's reference.csv from its oracle: `python -m tests.oracles.generate [PAPER ...]`.

Nothing here comes from relcore, not even the rule for verdicts, so the audit is checked against a second
implementation of it.
"""

import csv
import io
import sys
from importlib import import_module
from pathlib import Path

import mpmath as mp

from tests.oracles.row import Lacking, Truth

HERE = Path(__file__).parent
DATA = HERE.parents[1] / "data"


def papers_with_oracles():
    keys = sorted(folder.name for folder in DATA.iterdir() if folder.is_dir())
    return [key for key in keys if (HERE / f"{key.replace('-', '_')}.py").exists()]


def exact(number):
    if hasattr(number, "evalf"):
        return mp.mpf(str(number.evalf(50)))
    if hasattr(number, "denominator"):
        return mp.mpf(number.numerator) / number.denominator
    return mp.mpf(number)


def number_verdict(value, printed, decimals):
    def units_off(number):
        # The slack lets an exact tie count, which 50 digits would otherwise decide by chance.
        return abs(exact(number) - mp.mpf(printed)) * 10 ** int(decimals) - mp.mpf("1e-20")

    if units_off(value.right) <= 0.5:
        return "reproduced"
    if units_off(value.right) <= 1:
        return "last-digit"
    return "misprint" if value.slipped is not None and units_off(value.slipped) <= 0.5 else "contradicted"


def reference_csv(key):
    with (DATA / key / "published.csv").open(encoding="utf-8", newline="") as file:
        published = {row["id"]: (row["printed"], row["decimals"]) for row in csv.DictReader(file)}
    findings = import_module(f"tests.oracles.{key.replace('-', '_')}").reference()
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(["id", "printed", "decimals", "value", "verdict"])
    for claim_id, found in findings.items():
        printed, value = published.get(claim_id, ("", "")), ""
        if isinstance(found, Lacking):
            verdict = "uncheckable"
        elif isinstance(found, Truth):
            verdict = (
                "reproduced" if found.holds else "misprint" if found.holds_without_slip else "contradicted"
            )
        else:
            with mp.workdps(50):
                value = mp.nstr(exact(found.right), 15)
                verdict = number_verdict(found, *published[claim_id])
        writer.writerow([claim_id, *printed, value, verdict])
    return text.getvalue()


if __name__ == "__main__":
    for paper in sys.argv[1:] or papers_with_oracles():
        (DATA / paper / "reference.csv").write_text(reference_csv(paper), encoding="utf-8", newline="")
        print(f"wrote data/{paper}/reference.csv")
