"""The compiled engine's generator, and its streams as the solver uses them."""

import math

import numba
import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats

import sevi_edu as sevi
from sevi_edu.engines.compiled import lanes, randomness
from sevi_edu.engines.compiled.lanes import WIDTH

EDGES = randomness.ziggurat()


@numba.njit
def _fill(out, state, edges, normal):
    at, words = lanes.reals_at(out.ctypes.data), lanes.reals_at(state.ctypes.data)
    if normal:
        randomness.add_normal(at, len(out), 1.0, words, lanes.reals_at(edges.ctypes.data))
    else:
        randomness.fill_uniform(at, len(out), 1.0, words)


def draws(count, *, normal, edges=EDGES):
    out = np.zeros(count)
    _fill(out, randomness.seeded(np.random.SeedSequence(7), 1)[0], edges, normal)
    return out


def test_a_stream_is_numpys_sfc64_from_the_same_seed():
    bits = np.random.SFC64(np.random.SeedSequence(7)).random_raw(1000)
    assert (draws(1000 * WIDTH, normal=False)[::WIDTH] == ((bits >> 12) + 0.5) / 2**52 - 0.5).all()


def test_the_layers_have_equal_areas_that_cover_the_curve():
    heights = np.exp(-(EDGES**2) / 2)
    tail = math.sqrt(2 * math.pi) * stats.norm.sf(EDGES[1])
    assert_allclose(EDGES[1:-1] * np.diff(heights[1:]), EDGES[1] * heights[1] + tail, rtol=1e-8)
    assert EDGES[0] * heights[1] == pytest.approx(EDGES[1] * heights[1] + tail)


def fit(sample):
    """The p-value of a chi-squared test, with bins that reach into the tail beyond the layers."""
    tail = [3.2, 3.5, 3.8, EDGES[1], 4.3, 4.6, np.inf]
    bins = np.r_[-np.flip(tail), np.linspace(-3, 3, 61), tail]
    expected = len(sample) * np.diff(stats.norm.cdf(bins))
    return stats.chisquare(np.histogram(sample, bins)[0], expected).pvalue


def test_normal_numbers_are_normal_out_to_the_tail():
    assert fit(draws(8_000_000, normal=True)) > 1e-3


def test_that_test_notices_a_ziggurat_that_is_slightly_wrong():
    assert fit(draws(8_000_000, normal=True, edges=EDGES * 1.005)) < 1e-6


def test_rejection_keeps_exactly_the_part_under_the_curve():
    # The top layer and the tail are too rare for the test above to see a fault in them.
    settle = numba.njit(
        lambda x, layer, state, edges: randomness._settle(
            x, layer, lanes.reals_at(state.ctypes.data), lanes.reals_at(edges.ctypes.data)
        )
    )
    state, top = randomness.seeded(np.random.SeedSequence(0), 1)[0], randomness.LAYERS - 1
    tail = [-settle(-EDGES[0], 0, state, EDGES) for _ in range(20_000)]
    assert stats.kstest(tail, stats.truncnorm(EDGES[1], np.inf).cdf).pvalue > 1e-3
    x, floor = EDGES[top] / 2, math.exp(-(EDGES[top] ** 2) / 2)
    kept = np.mean([settle(x, top, state, EDGES) == x for _ in range(20_000)])
    assert kept == pytest.approx((math.exp(-x * x / 2) - floor) / (1 - floor), abs=0.01)


@pytest.mark.parametrize("normal", [False, True])
def test_lanes_and_successive_draws_are_independent(normal):
    columns = draws(800_000, normal=normal).reshape(-1, 2 * WIDTH).T
    for values in (columns, np.abs(columns)):
        assert_allclose(np.corrcoef(values), np.eye(2 * WIDTH), atol=4.5 / 100_000**0.5)


def test_replications_steps_and_neighbouring_seeds_are_independent():
    walk = sevi.problems.affine(np.zeros((3, 3)), np.zeros(3), sevi.Box(-np.full(3, 1e9), 1e9), 1.0)

    def increments(seed):
        run = sevi.solve(
            walk, sevi.methods.ProjectedSA(1.0), iterations=2, replications=40_000, seed=seed
        )
        return np.diff(run.history.last, axis=0, prepend=0).reshape(2, -1)

    noise = np.concatenate([increments(0), increments(1)])
    assert len(np.unique(noise)) == noise.size
    # Every lag at once: a stream that repeats another, however shifted, shows as a spike.
    spectrum = np.abs(np.fft.rfft(noise.ravel())) ** 2
    correlations = np.fft.irfft(spectrum)[1:] / noise.size
    assert np.abs(correlations).max() < 5.5 / noise.size**0.5
