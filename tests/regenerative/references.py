"""Reference solutions of the two regenerative systems, derived by hand and sharing no code with relcore."""

from dataclasses import dataclass
from functools import cache
from math import comb, factorial

import numpy as np
from mpmath import mp
from scipy import stats

from relcore.distributions import Deterministic


@dataclass(frozen=True)
class Law:
    """A distribution, and its Laplace transform written independently in mpmath."""

    duration: object
    transform: object
    mean: object


def fixed(value):
    return Law(Deterministic(value), lambda s: mp.exp(-s * value), value)


def gamma(shape, scale, shift=0):
    def transform(s):
        return mp.exp(-s * shift) * (1 + s * scale) ** -mp.mpf(shape)

    return Law(stats.gamma(shape, shift, scale), transform, shift + shape * scale)


def uniform(low, width):
    def transform(s):
        return -mp.exp(-s * low) * mp.expm1(-s * width) / (s * width) if s else mp.one

    return Law(stats.uniform(low, width), transform, low + width / 2)


def weibull(shape, scale):
    return _image(
        stats.weibull_min(shape, scale=scale),
        lambda z: scale * mp.exp(z / shape),
        lambda z: mp.exp(z - mp.exp(z)),
        range(-90 * 8, 6 * 8),
    )


def lognormal(sigma, scale):
    return _image(
        stats.lognorm(sigma, scale=scale), lambda z: scale * mp.exp(sigma * z), mp.npdf, range(-120, 120)
    )


def _image(duration, time, density, steps):
    """The law of time(Z) by the trapezoidal rule, which converges geometrically for these integrands."""
    with mp.workdps(60):
        times, weights = zip(*((time(mp.mpf(k) / 8), density(mp.mpf(k) / 8)) for k in steps), strict=True)
        total = mp.fsum(weights)
        weights = [weight / total for weight in weights]
        return Law(
            duration, lambda s: mp.fdot(weights, (mp.exp(-s * x) for x in times)), mp.fdot(weights, times)
        )


def takeover(law, rates, s, start):
    """The transform of the density of a successful takeover, from the two alternating renewal processes."""
    alpha, beta, gamma, mu = map(mp.mpf, rates)
    unit = [(beta, 0), (alpha if start == "new" else -beta, alpha + beta)]
    switch = [(mu, 0), (gamma, gamma + mu)]
    total = sum(a * b * law.transform(s + u + v) for a, u in unit for b, v in switch)
    return total / ((alpha + beta) * (gamma + mu))


def switched_mttf(law, rates, start="new"):
    with mp.workdps(60):
        return float(
            law.mean * (1 + takeover(law, rates, 0, start) / (1 - takeover(law, rates, 0, "repair")))
        )


def switched_root_is_near(law, rates, rate, rel):
    """Whether the takeover transform passes 1 within this relative distance of -rate."""
    with mp.workdps(60):
        below, above = (takeover(law, rates, -mp.mpf(rate) * (1 + d), "repair") for d in (-rel, rel))
        return below < 1 < above


def switched_transform(lifetime, rates, s):
    """The transform of reliability from new, given that of the lifetime."""
    law = Law(None, lifetime, None)
    return (
        (1 - lifetime(s)) / s * (1 + takeover(law, rates, s, "new") / (1 - takeover(law, rates, s, "repair")))
    )


def geometric_sum_survival(cdf_of_sum, success, t):
    """P(the sum of lives up to the first failed takeover exceeds t), if takeovers succeed independently."""
    total, n = mp.zero, 1
    while (term := success ** (n - 1) * cdf_of_sum(n, t)) > 1e-13:
        total, n = total + (1 - success) * term, n + 1
    return float(1 - total)


def gamma_sum(shape, scale, shift):
    return lambda n, t: stats.gamma.cdf(t - n * shift, n * shape, scale=scale)


def uniform_sum(low, width):
    """The Irwin-Hall distribution."""

    def cdf(n, t):
        with mp.workdps(30 + n):
            x = (mp.mpf(t) - n * mp.mpf(low)) / width
            if not 0 < x < n:
                return float(x > 0)
            return float(sum((-1) ** k * comb(n, k) * (x - k) ** n for k in range(int(x) + 1)) / factorial(n))

    return cdf


def resting_transforms(repair_a, repair_b, parameters, s, *, restored=True):
    """The transforms of P(up), P(busy) and the failure rate, with the Downton pair in closed form.

    After work x, the rest has the transform β / (β + k) exp(-α r x k / (β + k)); no stages are counted.
    """
    rate_a, rate_b, alpha, beta, r = map(mp.mpf, parameters)
    both, tiring = rate_a + rate_b, alpha * (1 - r)
    share_a, share_b = rate_a / both, rate_b / both

    def working(repair, cut):
        return (1 - repair(s + tiring + cut)) / (s + tiring + cut)

    def rested(repair, cut, k):
        return tiring * beta / (beta + k) * working(repair, cut + alpha * r * k / (beta + k))

    safely = rested(repair_a, both, s + both)
    unsafely = rested(repair_a, both, s) - safely
    in_s1 = working(repair_a, both)
    exposed = in_s1 + (rested(repair_a, both, 0) - safely) / (s + both)
    done_in_s1 = repair_a(s + tiring + both)

    # From S0 and S1: what is earned, and the passage to S1, until either is entered again.
    earned_0, earned_1 = np.array([1, 0, rate_b]) / (s + both), np.array([exposed, 0, both * exposed])
    stay_0, stay_1 = 0, safely
    if restored:
        tries_a, tries_b = (1 / (1 - rested(repair, 0, s)) for repair in (repair_a, repair_b))
        to_s2 = rate_b / (s + both)
        to_s4 = share_a * (unsafely + rested(repair_a, 0, s) - rested(repair_a, both, s))
        to_s6 = share_b * unsafely + rate_b * in_s1
        stay_0 = to_s2 * tries_b * repair_b(s + tiring)
        stay_1 += share_a * (repair_a(s + tiring) - done_in_s1)
        stay_1 += to_s4 * tries_a * repair_a(s + tiring) + to_s6 * tries_b * repair_b(s + tiring)
        earned_0[1] = to_s2 * tries_b * working(repair_b, 0)
        earned_1[1] = in_s1 + share_a * (working(repair_a, 0) - in_s1)
        earned_1[1] += to_s4 * tries_a * working(repair_a, 0) + to_s6 * tries_b * working(repair_b, 0)
    visits_1 = rate_a / (s + both) / (1 - stay_1)
    return (earned_0 + earned_1 * visits_1) / (1 - stay_0 - visits_1 * done_in_s1)


def resting_scalars(law_a, law_b, parameters, digits=90):
    with mp.workdps(digits):
        s = mp.mpf(10) ** -(digits // 3)
        repairs = [cache(law.transform) for law in (law_a, law_b)]
        up, busy, frequency = resting_transforms(*repairs, parameters, s) * s
        mttf = resting_transforms(*repairs, parameters, mp.zero, restored=False)[0]
        names = "mttf", "availability", "unavailability", "busy_fraction", "failure_frequency"
        return dict(zip(names, map(float, (mttf, up, 1 - up, busy, frequency)), strict=True))


def resting_pole_is_near(law_a, parameters, rate, rel):
    """Whether the transform of reliability jumps from +inf to -inf within this relative distance of -rate."""
    with mp.workdps(60):
        repair = cache(law_a.transform)
        below, above = (
            resting_transforms(repair, None, parameters, -mp.mpf(rate) * (1 + d), restored=False)[0]
            for d in (-rel, rel)
        )
    # The pole can lie just short of the total failure rate, past which the transform means nothing.
    both = parameters[0] + parameters[1]
    return below > 0 and (above < 0 or abs(rate / both - 1) <= rel)


def invert_with_delays(transform, step, t):
    """Invert transform(s, z) with z = exp(-s step): each power of z by Talbot's rule, at its own time."""
    powers = int(mp.ceil(mp.mpf(t) / step))
    with mp.workdps(20 + 10 * powers):
        circle = [mp.expjpi(mp.mpf(2 * k) / powers) / mp.mpf(10) ** 10 for k in range(powers)]

        def term(n):
            def coefficient(s):
                with mp.workdps(30 + 10 * powers):
                    return sum(transform(s, z) / z**n for z in circle) / powers

            return mp.invertlaplace(coefficient, mp.mpf(t) - n * step, method="talbot", degree=15)

        return float(sum(term(n) for n in range(powers)))


def delayed_laws(step):
    """Laws whose edges are multiples of ``step``, with their transforms at u in terms of z = exp(-s step)."""

    def delay(u, s, z):
        return z * mp.exp((s - u) * step)

    return {
        "fixed": (Deterministic(step), delay),
        "twice": (Deterministic(2 * step), lambda *at: delay(*at) ** 2),
        "uniform": (stats.uniform(step, step), lambda *at: (delay(*at) - delay(*at) ** 2) / (at[0] * step)),
        "from zero": (stats.uniform(0, step), lambda *at: (1 - delay(*at)) / (at[0] * step)),
        "singular": (stats.gamma(0.3, step, 2), lambda *at: delay(*at) * (1 + 2 * at[0]) ** -mp.mpf(0.3)),
    }
