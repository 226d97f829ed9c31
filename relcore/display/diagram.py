"""State diagrams, drawn from a model's own chain."""

import os
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from html import escape
from pathlib import Path
from typing import Any

import matplotlib

from relcore.display import style
from relcore.markov import CTMC, DTMC

_MAX_STATES = 40


def states_png(chain: CTMC | DTMC, rates: Any = None, levels: Sequence[int] | None = None) -> bytes:
    """Draw up states round and down states square, with an arrow for each move of the chain."""
    import pygraphviz

    if len(chain) > _MAX_STATES:
        raise ValueError(f"chain has {len(chain)} states; a diagram is readable up to {_MAX_STATES}")
    graph = pygraphviz.AGraph(directed=True, strict=False)
    graph.graph_attr.update(rankdir="LR", dpi=style.DOTS_PER_INCH, pad=0.15, nodesep=0.4)
    graph.node_attr.update(fontname="DejaVu Sans", fontsize=11, style="filled")
    graph.edge_attr.update(fontname="DejaVu Sans", fontsize=10, arrowsize=0.7, color="#555555")
    down = chain.labels.get("down")
    for index, name in enumerate(chain.states):
        if down is not None and down[index]:
            graph.add_node(index, label=str(name), shape="box", color=style.VERMILION, fillcolor="#FBE3D3")
        else:
            graph.add_node(index, label=str(name), shape="ellipse", color=style.BLUE, fillcolor="#DCEEF9")
    if levels is not None:
        for level in sorted(set(levels)):
            graph.add_subgraph([index for index, own in enumerate(levels) if own == level], rank="same")
    moves = chain.matrix.tocoo()
    for source, target, rate in zip(moves.row.tolist(), moves.col.tolist(), moves.data, strict=True):
        if rate > 0:
            label = f"{rate:.4g}" if rates is None else _symbolic(rates[source, target])
            graph.add_edge(source, target, label=f" {label} ")
    with _bundled_fonts(), _without_c_warnings():
        return bytes(graph.draw(format="png", prog="dot"))


@contextmanager
def _bundled_fonts() -> Iterator[None]:
    """Point Graphviz at Matplotlib's fonts: a machine may have other fonts, or none."""
    fonts = escape(str(Path(matplotlib.get_data_path(), "fonts", "ttf")))
    previous = os.environ.get("FONTCONFIG_FILE")
    with tempfile.TemporaryDirectory() as folder:
        config = Path(folder, "fonts.conf")
        cache = escape(matplotlib.get_cachedir())
        config.write_text(f"<fontconfig><dir>{fonts}</dir><cachedir>{cache}</cachedir></fontconfig>", "utf-8")
        os.environ["FONTCONFIG_FILE"] = str(config)
        try:
            yield
        finally:
            del os.environ["FONTCONFIG_FILE"]
            if previous is not None:
                os.environ["FONTCONFIG_FILE"] = previous


@contextmanager
def _without_c_warnings() -> Iterator[None]:
    """The wheel's Fontconfig grumbles at newer sample files on the machine. Graphviz's errors still raise."""
    saved = os.dup(2)
    with open(os.devnull, "wb") as nowhere:
        os.dup2(nowhere.fileno(), 2)
        try:
            yield
        finally:
            os.dup2(saved, 2)
            os.close(saved)


def _symbolic(expression: Any) -> str:
    """Write a SymPy expression on one line, with Greek letters and subscripts."""
    import sympy

    if isinstance(expression, str):
        return expression
    expression = sympy.sympify(expression)
    pretty = {s: sympy.Symbol(sympy.pretty(s, use_unicode=True)) for s in expression.free_symbols}
    return str(expression.xreplace(pretty)).replace("**", "^").replace("*", "").replace("-", "−")
