"""Cheap upper bounds on the log likelihood ratio, for sixteen durations at once.

With x cases where E are expected out of a total N, and x > E,

    LLR = x ln(x / E) + (N - x) ln((N - x) / (N - E)) = ∫_E^x (x - t) N / (t (N - t)) dt.

Each test takes `limit` = 2 L / N, and sets the bit of every duration whose LLR may be above L.
`square` is (x - E)², or 0 where there is no excess.
"""

from typing import Any

from numba import njit

from analyses.hotspots.lanes import add, divide, exceeds, fill, maximum, minimum, multiply, subtract

MIN_CASES = 2
# A bound must pass only this share of L, which covers its rounding many times over.
MARGIN = 0.99
# Of N: more than the rounding in N - x.
SLACK = 1e-4

Lanes = Any


@njit(inline="always")
def find_limit(score: float, total: Lanes) -> Lanes:
    return divide(fill(2 * MARGIN * score), total)


@njit(inline="always")
def square_excess(excess: Lanes) -> Lanes:
    return multiply(excess, maximum(excess, fill(0.0)))


@njit(inline="always")
def find_spread(excess: Lanes, mean: Lanes, total: Lanes) -> Lanes:
    """t (N - t) is concave, so it is least at the end that lies farther from N / 2, and

    LLR ≤ N (x - E)² / (2 min(E (N - E), x (N - x))).
    """
    end = minimum(mean, subtract(subtract(total, mean), excess))
    return multiply(end, subtract(total, end))


@njit(inline="always")
def pass_closely(square: Lanes, excess: Lanes, mean: Lanes, total: Lanes, limit: Lanes) -> int:
    """A bound that stays close where few cases are expected, as the one above does not:

    LLR ≤ N (x - E)² / (2 (N - x) E^(2/3) x^(1/3)).
    """
    cases = add(mean, excess)
    others = maximum(subtract(multiply(total, fill(1 - SLACK)), cases), fill(0.0))
    ratio = divide(square, multiply(multiply(limit, others), mean))
    cube = multiply(multiply(ratio, ratio), multiply(ratio, mean))
    return exceeds(cube, cases) & exceeds(cases, fill(MIN_CASES - 0.5))
