"""What nbval does not see in a stored notebook."""

import ast
import re

import nbformat
import pytest

from relcore.papers import find_papers
from tests.conftest import ROOT

NOTEBOOKS = sorted(ROOT.glob("chapters/*.ipynb"))
PAPERS = {paper.key: paper for paper in find_papers()}
FIVE = ["sharma", "bhardwaj", "simon", "kishan", "perez-ocon"]


def read(key):
    return nbformat.read(ROOT / f"chapters/{key}.ipynb", as_version=4)


def code_cells(notebook):
    return [cell for cell in notebook.cells if cell.cell_type == "code"]


def check_run_in_order(notebook):
    counts = [cell.execution_count for cell in code_cells(notebook)]
    assert counts == list(range(1, len(counts) + 1)), "saved unexecuted or out of order: run `make notebooks`"


def names(cells, context):
    nodes = (node for cell in cells for node in ast.walk(ast.parse(cell.source)))
    return {node.id for node in nodes if isinstance(node, ast.Name) and isinstance(node.ctx, context)}


@pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)
def test_a_notebook_was_saved_after_one_clean_run(path):
    notebook = read(path.stem)
    check_run_in_order(notebook)
    outputs = [output for cell in code_cells(notebook) for output in cell.outputs]
    assert not [o for o in outputs if o.output_type == "error" or o.get("name") == "stderr"]


def test_an_unexecuted_or_reordered_notebook_fails():
    unexecuted, reordered = read("simon"), read("simon")
    code_cells(unexecuted)[-1].execution_count = None
    first, second = code_cells(reordered)[:2]
    first.execution_count, second.execution_count = 2, 1
    for notebook in (unexecuted, reordered):
        with pytest.raises(AssertionError, match="unexecuted or out of order"):
            check_run_in_order(notebook)


@pytest.mark.parametrize("key", PAPERS)
def test_a_chapter_has_a_place_for_every_claim_and_ends_with_its_check(key):
    notebook, paper = read(key), PAPERS[key]
    labels = {label for cell in notebook.cells for label in re.findall(r"^\((.+)\)=$", cell.source, re.M)}
    assert {item.section for item in (*paper.claims, *paper.tables, *paper.figures)} <= labels
    assert "check_chapter(" in code_cells(notebook)[-1].source
    assert f"file: chapters/{key}\n" in (ROOT / "_toc.yml").read_text()


@pytest.mark.parametrize("key", FIVE)
def test_the_readers_parameters_cannot_reach_a_check(key):
    cells = code_cells(read(key))
    (start,) = [index for index, cell in enumerate(cells) if "parameters" in cell.metadata.get("tags", [])]
    tainted = names([cells[start]], ast.Store)
    for cell in cells[start + 1 :]:
        if (names([cell], ast.Load) - names([cell], ast.Store)) & tainted:
            assert not re.search(r"\bassert|check_chapter|show_figure", cell.source)
            tainted |= names([cell], ast.Store)
    assert tainted > names([cells[start]], ast.Store), "no cell uses the parameters"
