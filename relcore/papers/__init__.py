"""The audited papers. Each module here that defines ``PAPER`` is one of them."""

import pkgutil
from collections.abc import Sequence
from importlib import import_module
from os import PathLike
from pathlib import Path

from relcore.audit import Paper
from relcore.audit.data import PUBLISHED, bundled_data
from relcore.audit.run import audit_papers
from relcore.audit.verdict import Result

__all__ = ["audit"]


def find_papers(keys: Sequence[str] = ()) -> list[Paper]:
    """Return the papers with these keys, or all of them, in the book's order."""
    names = [module.name for module in pkgutil.iter_modules(__path__)]
    wanted = {key.replace("-", "_") for key in keys}
    # Modules are named after their keys, so asking for one paper need not load the others.
    modules = [
        import_module(f"{__name__}.{name}") for name in (wanted if keys and wanted <= {*names} else names)
    ]
    papers = sorted((m.PAPER for m in modules if hasattr(m, "PAPER")), key=lambda p: (p.order, p.key))
    for key in keys:
        if key not in (paper.key for paper in papers):
            raise ValueError(f"unknown paper {key!r}; choose from {', '.join(p.key for p in find_papers())}")
    return [paper for paper in papers if not keys or paper.key in keys]


def audit(*keys: str, data: str | PathLike[str] | None = None, simulate: bool = False) -> list[Result]:
    """Judge every claim of some papers.

    Args:
        *keys: The papers to audit, such as ``"simon"``. Without any, all of them.
        data: A folder laid out like ``data/``. By default, the data that comes with relcore.
        simulate: Whether to simulate the numbers that simulation can reach.

    Returns:
        One result for each claim, with the fields of the command's JSON output.

    Raises:
        ValueError: If a paper is unknown, or a data file is missing, ambiguous or malformed.
    """
    papers = find_papers(keys)
    folder = bundled_data() if data is None else Path(data)
    _check_layout(folder, papers, whole=not keys)
    return audit_papers(papers, folder, simulate=simulate)


def _check_layout(folder: Path, papers: list[Paper], whole: bool) -> None:
    if not folder.is_dir():
        raise ValueError(f"{folder}: no such folder")
    keys = [paper.key for paper in papers]
    if absent := [key for key in keys if not (folder / key).is_dir()]:
        raise ValueError(f"{folder}: no folder for {', '.join(absent)}; add it, or name the papers to audit")
    if whole:
        for stray in sorted(folder.glob(f"*/{PUBLISHED}")):
            if stray.parent.name not in keys:
                raise ValueError(f"{stray}: unknown paper {stray.parent.name!r}; known are {', '.join(keys)}")
