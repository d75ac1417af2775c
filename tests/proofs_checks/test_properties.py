"""Hypothesis drives the same trials that `sevi verify` samples."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays

from proofs_checks import CLAIMS, instances
from sevi_edu.lemmas import Draw
from sevi_edu.lemmas.trials import RandomDraw

TESTED = [claim for claim in CLAIMS if claim.test]


class HypothesisDraw(Draw):
    def __init__(self, data):
        self.data = data

    def integer(self, low, high):
        return self.data.draw(st.integers(low, high))

    def array(self, *shape):
        return self.data.draw(arrays(np.float64, shape, elements=st.floats(-1, 1, width=32)))


@pytest.mark.parametrize("claim", TESTED, ids=lambda claim: claim.id)
def test_no_instance_violates(claim):
    @settings(max_examples=min(max(8, 6 * claim.test.instances), 80))
    @given(st.data())
    def holds(data):
        for comparison in claim.test.compare(HypothesisDraw(data)):
            assert not comparison.violated, comparison

    holds()


@pytest.mark.parametrize("build", [instances.monotone_instance, instances.sharp_instance])
@given(data=st.data())
def test_instances_meet_the_assumptions(build, data):
    instance, rng = build(HypothesisDraw(data)), np.random.default_rng(0)
    X, epsilon = instance.X, instance.X.radius / 2
    inside = np.concatenate([X.sample(rng, 100), X.support_point(rng.normal(size=(100, X.n)))])
    a, b = (rng.permutation(inside) + epsilon * rng.uniform(-0.5, 0.5, inside.shape) for _ in "ab")
    slack = 1e-9 * instance.C(epsilon) * X.max_norm
    assert ((instance.F(a) - instance.F(b)) * (a - b)).sum(-1).min() >= -slack
    assert np.linalg.norm(instance.F(a), axis=1).max() <= instance.C(epsilon) * (1 + 1e-12)
    offsets = inside - instance.solution
    sharpness = (instance.alpha or 0) * np.linalg.norm(offsets, axis=1)
    assert (offsets @ instance.F(instance.solution) >= sharpness - slack).all()
    x = np.tile(a[0], (20_000, 1))
    w = instance.oracle(x, rng) - instance.F(x)
    assert np.linalg.norm(w.mean(0)) <= 0.05 * instance.nu
    assert (w**2).sum(-1).mean() <= 1.3 * instance.nu**2
    sampled = instance.F(x + epsilon * rng.uniform(-0.5, 0.5, x.shape)).mean(0)
    assert np.linalg.norm(sampled - instance.smoothed(a[0], epsilon)) <= 0.04 * instance.C(epsilon)


@pytest.mark.parametrize("build", [instances.monotone_instance, instances.sharp_instance])
def test_instances_vary(build):
    draw = RandomDraw(np.random.default_rng(0))
    drawn = [build(draw) for _ in range(600)]
    assert {each.X.n for each in drawn} == set(range(1, 21))
    assert {each.noise for each in drawn} == set(instances.NOISES)
    assert {bool(each.jump) for each in drawn} == {False, True}
    assert len({type(each.X) for each in drawn}) >= 3
