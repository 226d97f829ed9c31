"""Writes the self-contained bundle of ``relcore audit --report``."""

import base64
import json
from collections.abc import Iterator, Sequence
from importlib.resources import files
from pathlib import Path
from typing import Any

import pandas as pd

from relcore.audit import Figure, Paper, Table
from relcore.audit.bundle import MARKER, replacing
from relcore.audit.data import bundled_data
from relcore.audit.escape import csv_text, html_text
from relcore.audit.formats import as_csv, as_json, drift_lines, score_rows, score_text
from relcore.audit.provenance import provenance
from relcore.audit.verdict import Result, by_paper
from relcore.display import plots
from relcore.display.tables import claims_html, frame_html
from relcore.papers import find_papers

_PAGE_STYLE = """
body { font: 16px/1.5 system-ui, sans-serif; max-width: 56rem; margin: 2rem auto; padding: 0 1rem; }
img { width: 46rem; max-width: 100%; }
figure { margin: 1.5rem 0; }
pre { overflow-x: auto; font-size: 0.8rem; }"""


def output_files(paper: Paper, output: Table) -> list[str]:
    """Return where a report holds a table, or a figure and its data."""
    if isinstance(output, Figure):
        return [f"figures/{paper.key}/{output.name}.{suffix}" for suffix in ("png", "csv")]
    return [f"tables/{paper.key}/{output.name}.csv"]


def manifest(papers: Sequence[Paper]) -> Iterator[tuple[str, str]]:
    """Yield each file of a report with a line that says what it holds."""
    yield "index.html", "The verdicts, tables and figures on one page."
    yield "verdicts.json", "Every claim with its verdict, and the counts."
    yield "verdicts.csv", "Every claim with its verdict."
    yield "provenance.json", "Versions, seeds, commit and data checksums."
    yield MARKER, "The checksum of every other file."
    for paper in papers:
        for output in (*paper.tables, *paper.figures):
            for name in output_files(paper, output):
                yield name, f"{', '.join(filter(None, [paper.authors, output.location]))}: {output.caption}"


def write_report(folder: Path, results: Sequence[Result], *, data: Path | None, simulated: bool) -> None:
    """Write the bundle. An earlier one in ``folder`` stays whole until the new one is complete."""
    groups = by_paper(results)
    papers = find_papers(list(groups))
    origin = provenance(groups, data or bundled_data(), simulated)
    with replacing(folder) as new:
        chapters = [_write_paper(new, paper, groups[paper.key]) for paper in papers]
        _write(new / "verdicts.json", as_json(results))
        _write(new / "verdicts.csv", as_csv(results))
        _write(new / "provenance.json", json.dumps(origin, indent=2) + "\n")
        _write(new / "index.html", _page(papers, results, chapters, origin))


def _write_paper(folder: Path, paper: Paper, results: list[Result]) -> str:
    """Write a paper's tables and figures, and return its part of the page."""
    html = [
        f'<h2 id="{paper.key}">{html_text(paper.authors)}: {html_text(paper.title)}</h2>',
        f"<p>{score_text(results)}.</p><h3>Findings</h3>",
        claims_html([result for result in results if result.is_finding]),
    ]
    if simulated := plots.comparisons(results):
        html.append(_figure(plots.intervals_png(simulated), "Printed, exact and simulated values."))
    html += ["<h3>Other claims</h3>", claims_html([r for r in results if not r.is_finding])]
    html.append("<h3>Recomputed tables and figures</h3>")
    for output in (*paper.tables, *paper.figures):
        frame, names = output.build(), output_files(paper, output)
        _write(folder / names[-1], csv_text(list(map(str, frame.columns)), frame.itertuples(index=False)))
        caption = f"{output.location}. {output.caption}" if output.location else output.caption
        if isinstance(output, Figure):
            png = plots.curves_png(frame, output.axes)
            (folder / names[0]).write_bytes(png)
            html.append(_figure(png, caption))
        else:
            html.append(frame_html(frame, caption))
        html.append(f'<p>Data: <a href="{names[-1]}">{names[-1]}</a></p>')
    return "\n".join(html)


def _page(papers: list[Paper], results: Sequence[Result], chapters: list[str], origin: dict[str, Any]) -> str:
    header, *rows = score_rows(results)
    drift = "".join(f"<li>{html_text(line)}</li>" for line in drift_lines(results))
    status = (
        f"<h2>This run drifted from the reference</h2><ul>{drift}</ul>"
        if drift
        else "<p>Every value and verdict matches the independent reference.</p>"
    )
    contents = " · ".join(f'<a href="#{paper.key}">{html_text(paper.authors)}</a>' for paper in papers)
    score = plots.score_png(results, {paper.key: paper.authors for paper in papers})
    return f"""<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>relcore audit report</title>
<style>{_PAGE_STYLE}
{files("relcore.display").joinpath("tables.css").read_text(encoding="utf-8")}</style>
</head>
<body>
<h1>relcore audit report</h1>
<p>An independent replication from scanned copies, without the authors' code. {score_text(results)}.</p>
{status}
{_figure(score, "Verdicts for each paper. A claim is wrong if it is a misprint or contradicted.")}
{frame_html(pd.DataFrame(rows, columns=header), "Verdict counts")}
<p>{contents} · <a href="#provenance">Provenance</a></p>
{"".join(chapters)}
<h2 id="provenance">Provenance</h2>
<pre>{"<br>".join(map(html_text, json.dumps(origin, indent=2).splitlines()))}</pre>
</body>
</html>
"""


def _figure(png: bytes, caption: str) -> str:
    source, text = f"data:image/png;base64,{base64.b64encode(png).decode()}", html_text(caption)
    return f'<figure><img src="{source}" alt="{text}"><figcaption>{text}</figcaption></figure>'


def _write(path: Path, text: str) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text, encoding="utf-8", newline="")
