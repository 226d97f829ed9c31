"""Evaluates formulas that are kept as text.

One text serves three ends: the audit evaluates it, a claim shows it, and the search alters it.
"""

import ast
import operator
from collections.abc import Callable, Mapping
from functools import cache
from typing import Any

OPERATIONS: dict[type[ast.operator], Callable[[Any, Any], Any]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
    ast.Pow: operator.pow,
}


@cache
def parse(formula: str) -> ast.expr:
    return ast.parse(formula, mode="eval").body


def plain(formula: str) -> str:
    """Write a formula for a reader."""
    for code, sign in (("**", "^"), ("*", "·"), ("mu", "μ"), ("-", "−")):
        formula = formula.replace(code, sign)
    return formula


class Worksheet(dict[str, Any]):
    """Named values, from which formulas are worked out. They may be numbers, arrays or SymPy symbols."""

    def fill(self, formulas: Mapping[str, str]) -> "Worksheet":
        """Work out each formula in turn, and enter it under its name."""
        for name, formula in formulas.items():
            self[name] = self.evaluate(parse(formula))
        return self

    def evaluate(self, node: ast.expr) -> Any:
        match node:
            case ast.Name(name):
                return self[name]
            case ast.Constant(value):
                return value
            case ast.BinOp(left, operation, right):
                return OPERATIONS[type(operation)](self.evaluate(left), self.evaluate(right))
            case ast.UnaryOp(ast.USub(), operand):
                return -self.evaluate(operand)
            case ast.List(entries):
                return [self.evaluate(entry) for entry in entries]
            case ast.Call(function, arguments):
                return self.evaluate(function)(*map(self.evaluate, arguments))
        raise ValueError(f"formula {ast.unparse(node)!r} is not plain arithmetic")
