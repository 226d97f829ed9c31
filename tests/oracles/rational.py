"""Exact algebra on rational functions, shared by the proofs for Sharma et al. and Simon et al."""

import sympy as sp
from sympy.polys.matrices import DomainMatrix


def reduced(expression):
    """A rational expression in lowest terms. Much quicker than ``cancel``, which expands first."""
    field = sp.ZZ.frac_field(sp.Dummy(), *sp.ordered(expression.free_symbols))
    return field.to_sympy(field.from_sympy(expression))


def same(left, right):
    """Whether two rational expressions, or two sequences of them, are identical. Dividing by 0 is not."""
    if not isinstance(left, sp.Expr) or left.is_Matrix:
        return all(same(sp.S(x), y) for x, y in zip(left, right, strict=True))
    return not left.has(sp.zoo, sp.nan) and reduced(left - right) == 0


def resolvent_row(generator, start, s):
    """The Laplace transform of each state's probability, from the state with index ``start``."""
    matrix = DomainMatrix.from_Matrix(s * sp.eye(generator.rows) - generator)
    adjugate, determinant = matrix.adj_det()
    return [entry / matrix.domain.to_sympy(determinant) for entry in adjugate.to_Matrix()[start, :]]
