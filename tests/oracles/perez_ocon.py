"""The right value or truth of each claim of Pérez-Ocón et al., at 50 digits or exactly."""

from itertools import pairwise

import mpmath as mp
import sympy as sp

from tests.oracles.perez_ocon_model import solved, stated_mttf
from tests.oracles.perez_ocon_proofs import formulas, level_structure
from tests.oracles.row import Lacking, Truth, Value

TABLE2 = (10, 20, 30, 50)
PRINTS_AS_ZERO = 0.00005


def numbers():
    limit = solved(100)
    assert mp.almosteq(limit.availability, solved(50).availability, 1e-45)
    values = {"table1.n10.pi0.1": solved(10).pi0[0]}
    for row, n in {"table1.n10": 10, "table1.n50": 50, "text.limit": 100}.items():
        values |= {f"{row}.pin.{phase}": chance for phase, chance in enumerate(solved(n).pin, start=1)}
    for n in TABLE2:
        columns = ("availability", "v1", "v2", "rho", "failed") if n in (20, 50) else ("failed",)
        values |= {f"table2.n{n}.{column}": getattr(solved(n), column) for column in columns}
        values[f"table2.n{n}.mttf"] = stated_mttf(n)
    return values | {
        "text.down-percent": 100 * sum(limit.pin),
        "text.availability-percent": 100 * limit.availability,
        "text.time-between-failures": 1 / solved(30).unit_failures,
        "text.system-failure-rate": limit.v2,
    }


def statements():
    def spread(measure, sizes):
        values = [measure(solved(n)) for n in sizes]
        return max(values) - min(values)

    def rises(measure, sizes):
        return all(measure(solved(a)) < measure(solved(b)) for a, b in pairwise(sizes))

    large = (20, 30, 50, 100)
    # Beyond n = 20 the differences are past even 50 digits.
    resolved = (2, 3, 4, 5, 10, 20)
    return {
        "text.ldqbd": level_structure(sp.Symbol("rate")) == (True, False),
        **{
            f"table1.n{n}.asterisks": max(solved(n).pi0[1 if n == 10 else 0 :]) < PRINTS_AS_ZERO
            for n in (10, 20, 50, 100)
        },
        "text.pi0-vanishes": all(sum(solved(n).pi0) < PRINTS_AS_ZERO for n in large),
        "text.stable": all(
            spread(lambda s, i=i: [*s.pi0, *s.pin][i], large) < PRINTS_AS_ZERO for i in range(6)
        ),
        "text.often-failed": all(solved(n).rho > 0.5 for n in (10, *large)),
        "text.availability-falls": not rises(lambda s: s.availability, resolved),
        "text.availability-settles": spread(lambda s: s.availability, TABLE2) < PRINTS_AS_ZERO,
        "text.rates-steady": max(
            spread(lambda s: mp.log(s.v1), TABLE2), spread(lambda s: mp.log(s.v2), TABLE2)
        )
        < 0.01,
        "text.unit-failures-rise": rises(lambda s: s.unit_failures, resolved),
        "text.saturated": all(solved(n).rho > 0.99 for n in TABLE2),
        "text.queue-grows": rises(lambda s: s.failed, TABLE2),
        "text.cold": level_structure(0) == (True, True),
    }


def reference():
    with mp.workdps(50):
        found = {f"formula.{name}": truth for name, truth in formulas().items()}
        found |= {name: Value(value) for name, value in numbers().items()}
        found |= {f"table{number}.lost": Lacking("cells of the table") for number in (1, 2)}
        found |= {name: Truth(bool(holds)) for name, holds in statements().items()}
    return {f"perez-ocon.{name}": row for name, row in found.items()}
