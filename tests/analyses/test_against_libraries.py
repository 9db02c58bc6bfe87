"""What is written here because a library is too slow gives that library's numbers."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import interpolate, optimize, stats

from analyses.discoveries import adjust_for_discoveries
from analyses.latent.convergence import check_convergence
from analyses.nonnegative import solve_nonnegative
from analyses.rt.spline import Basis


@settings(max_examples=150, deadline=None, derandomize=True)
@given(rows=st.integers(1, 40), columns=st.integers(1, 20), seed=st.integers(0, 10**6))
def test_nonnegative_least_squares_fit_as_well_as_scipys(rows, columns, seed):
    rng = np.random.default_rng(seed)
    # Counts that rise and fall together, on any scale, with an empty column and a repeated one.
    design = rng.poisson(rng.gamma(2, 50, (rows, 1)) * rng.random(columns)).astype(float)
    design = np.c_[design * 10.0 ** rng.integers(-3, 4, columns), np.zeros(rows), design[:, 0]]
    outcomes = rng.normal(design[:, :1] / (design[:, :1].max() + 1), 0.3, (rows, 3))
    found = solve_nonnegative((design.T @ design)[None], (outcomes.T @ design)[None])[0]
    assert (found >= 0).all()
    for coefficients, outcome in zip(found, outcomes.T, strict=True):
        best = design[:, :-2] @ optimize.nnls(design[:, :-2], outcome, maxiter=10_000)[0]
        assert design @ coefficients == pytest.approx(best, abs=1e-6)


@settings(max_examples=50, deadline=None, derandomize=True)
@given(st.lists(st.floats(0, 1), min_size=1, max_size=30))
def test_q_values_are_scipys(p_values):
    assert adjust_for_discoveries(p_values) == pytest.approx(
        stats.false_discovery_control(p_values)
    )


@pytest.mark.parametrize(("days", "knot_days"), [(2, 4), (41, 4), (42, 4), (100, 7)])
def test_the_spline_basis_is_scipys(days, knot_days):
    basis = Basis.over(days, knot_days)
    knots = days - 1.0 + knot_days * np.arange(-basis.size, 4)
    coefficients = np.random.default_rng(0).normal(size=basis.size)
    wanted = interpolate.BSpline(knots, coefficients, 3)(np.arange(days))
    assert basis.curve(coefficients) == pytest.approx(wanted)


@pytest.mark.filterwarnings("ignore::FutureWarning")
@pytest.mark.parametrize("length", [400, 751])
def test_rhat_and_the_effective_size_are_arvizs(length):
    arviz = pytest.importorskip("arviz")
    rng = np.random.default_rng(1)
    draws = rng.standard_t(3, (6, 4, length))
    for step in range(1, length):
        draws[:4, :, step] += np.array([[-0.4], [0], [0.5], [0.9]]) * draws[:4, :, step - 1]
    draws[4] = draws[4].round() * [[1], [1], [1], [3]]
    draws[5, 0] += 0.5
    rhat, size = check_convergence(draws)
    assert rhat == pytest.approx([arviz.rhat(each) for each in draws])
    assert size == pytest.approx([arviz.ess(each) for each in draws], rel=0.01)


def test_chains_that_never_moved_have_no_rhat():
    assert np.isnan(check_convergence(np.ones((1, 4, 100)))[0]).all()
