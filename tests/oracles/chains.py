"""Reference solvers for small Markov chains, in fractions or at high precision, independent of relcore.

A chain is a square table of rates whose diagonal is ignored, and an initial vector. The methods are the
textbook ones, subtraction included: precision takes the place of care.
"""

from fractions import Fraction

from mpmath import mp


def generator(rates):
    """Return the exact generator with these rates off the diagonal."""
    rows = [[Fraction(rate) * (i != j) for j, rate in enumerate(row)] for i, row in enumerate(rates)]
    for i, row in enumerate(rows):
        row[i] = -sum(row)
    return rows


def solve_left(matrix, vector):
    """Return x with x @ matrix = vector, by Gauss-Jordan elimination."""
    n = len(vector)
    rows = [[matrix[i][j] for i in range(n)] + [vector[j]] for j in range(n)]
    for k in range(n):
        pivot = next(i for i in range(k, n) if rows[i][k])
        rows[k], rows[pivot] = rows[pivot], rows[k]
        rows[k] = [value / rows[k][k] for value in rows[k]]
        for i in range(n):
            if i != k and rows[i][k]:
                rows[i] = [a - rows[i][k] * b for a, b in zip(rows[i], rows[k], strict=True)]
    return [row[n] for row in rows]


def reach(rates, start, avoid=()):
    """Return the states visited from ``start`` without entering ``avoid``, ascending."""
    found = [state for state in start if state not in avoid]
    for state in found:
        found += [j for j, rate in enumerate(rates[state]) if rate > 0 and j not in found and j not in avoid]
    return sorted(found)


def _support(initial):
    return [state for state, mass in enumerate(initial) if mass]


def _sojourns(q, initial, states):
    return solve_left([[-q[i][j] for j in states] for i in states], [Fraction(initial[i]) for i in states])


def stationary(rates, initial):
    """Return the exact long-run distribution."""
    q, n = generator(rates), len(rates)
    ahead = [reach(q, [i]) for i in range(n)]
    closed = {tuple(ahead[i]) for i in range(n) if all(i in ahead[j] for j in ahead[i])}
    passing = [i for i in range(n) if not any(i in members for members in closed)]
    times = _sojourns(q, initial, passing)
    result = [Fraction(0)] * n
    for members in closed:
        mass = sum(Fraction(initial[j]) for j in members)
        mass += sum(time * q[i][j] for i, time in zip(passing, times, strict=True) for j in members)
        balance = [[Fraction(1)] + [q[i][j] for j in members[1:]] for i in members]
        for j, share in zip(members, solve_left(balance, [mass] + [0] * (len(members) - 1)), strict=True):
            result[j] = share
    return result


def mean_time_to(rates, initial, target, reward=None):
    """Return the exact expected time or reward until ``target``, or inf if it may be missed."""
    q = generator(rates)
    states = reach(q, _support(initial), target)
    if not all(set(reach(q, [i])) & set(target) for i in states):
        return float("inf")
    weights = [1 if reward is None else Fraction(reward[i]) for i in states]
    return sum(time * weight for time, weight in zip(_sojourns(q, initial, states), weights, strict=True))


def _precise(rows):
    return mp.matrix([[mp.mpf(value.numerator) / value.denominator for value in row] for row in rows])


def transient(rates, initial, t, *, discrete=False, digits=150):
    """Return the distribution at ``t`` and the time spent in each state until then."""
    q, n = generator(rates), len(rates)
    # A second copy of each state collects the time spent in the first.
    bordered = [q[i] + [Fraction(i == j) for j in range(n)] for i in range(n)] + [[Fraction(0)] * 2 * n] * n
    with mp.workdps(digits):
        matrix = _precise(bordered)
        power = (mp.eye(2 * n) + matrix) ** int(t) if discrete else mp.expm(matrix * t)
        row = [mp.fsum(float(initial[i]) * power[i, j] for i in range(n)) for j in range(2 * n)]
    return row[:n], row[n:]


def slowest_mode(rates, initial, target, *, bits=400):
    """Return the least eigenvalue of minus the surviving generator, and the limit given survival.

    The eigenvalue is the largest shift that leaves all leading minors positive. The limit is the direction of
    the resolvent just below it.
    """
    q = generator(rates)
    states = reach(q, _support(initial), target)
    n = len(states)
    with mp.workprec(3 * bits):
        matrix = _precise([[-q[i][j] for j in states] for i in states]).tolist()

        def shifted(shift):
            return [[value - shift * (i == j) for j, value in enumerate(row)] for i, row in enumerate(matrix)]

        def below(shift):
            rows = shifted(shift)
            for k in range(n):
                if rows[k][k] <= 0:
                    return False
                for i in range(k + 1, n):
                    if factor := rows[i][k] / rows[k][k]:
                        rows[i] = [a - factor * b for a, b in zip(rows[i], rows[k], strict=True)]
            return True

        low, high = -(mp.mpf(2) ** -bits), min(matrix[i][i] for i in range(n))
        while high - low > mp.mpf(2) ** -bits:
            middle = (low + high) / 2
            low, high = (middle, high) if below(middle) else (low, middle)
        vector = solve_left(shifted(low), [mp.mpf(float(initial[i])) for i in states])
        shares = dict(zip(states, vector, strict=True))
        return max(low, 0), [shares.get(i, 0) / mp.fsum(vector) for i in range(len(q))]


def birth_death_stationary(birth, death):
    """Return the product-form distribution at 50 digits."""
    with mp.workdps(50):
        weights = [mp.mpf(1)]
        for up, down in zip(birth, death, strict=True):
            weights.append(weights[-1] * float(up) / float(down))
        total = mp.fsum(weights)
        return [weight / total for weight in weights]


def birth_death_passage(birth, death):
    """Return the mean time from the first state to the last, at 50 digits."""
    with mp.workdps(50):
        step = total = mp.mpf(0)
        for up, down in zip(birth, [0, *death[:-1]], strict=True):
            step = (1 + step * float(down)) / float(up)
            total += step
        return total


def birth_death_spectrum(birth, death, absorbing=False, digits=150):
    """Return the eigenvalues of minus the generator other than its zero, from its symmetric form."""
    n = len(birth)
    with mp.workdps(digits):
        matrix = mp.zeros(n + 1)
        for i in range(n):
            up, down = mp.mpf(float(birth[i])), mp.mpf(0 if absorbing and i == n - 1 else float(death[i]))
            matrix[i, i] += up
            matrix[i + 1, i + 1] += down
            matrix[i, i + 1] = matrix[i + 1, i] = -mp.sqrt(up * down)
        return sorted(mp.eigsy(matrix, eigvals_only=True))[1:]


def relative_error(computed, exact, floor=1e-300):
    """Return the largest relative error; values below ``floor`` are judged against ``floor``."""
    with mp.workdps(50):
        pairs = zip(computed, (mp.convert(value) for value in exact), strict=True)
        errors = [0.0 if a == b else float(abs(float(a) - b) / max(abs(b), floor)) for a, b in pairs]
    return max(error if error == error else float("inf") for error in errors)
