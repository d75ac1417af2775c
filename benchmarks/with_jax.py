"""The paper's method in JAX: the plain form, and the tuned forms of which the best counts."""

import os
from functools import partial
from itertools import product

os.environ["XLA_FLAGS"] = f"--xla_force_host_platform_device_count={os.cpu_count()}"

import jax
import jax.numpy as jnp
import numpy as np

from benchmarks.workloads import EPSILON0, GAMMA0, NOISE, by_sorting

jax.config.update("jax_enable_x64", True)


def by_newton(xp, x):
    """XLA sorts slowly, so this finds the simplex's threshold without a sort."""

    def improve(state):
        above = x > state[0]
        sums = xp.where(above, x, 0).sum(-1, keepdims=True)
        return xp.maximum(state[0], (sums - 1) / above.sum(-1, keepdims=True)), state[0]

    start = x.max(-1, keepdims=True) - 1
    state = jax.lax.while_loop(lambda s: (s[0] > s[1]).any(), improve, (start, start - 1))
    return xp.maximum(x - state[0], 0)


def _runner(work, shape, onto_simplex, ahead):
    """A function of a key. It draws the numbers for `ahead` steps at once."""
    F, project = work.parts(jnp, onto_simplex)

    def step(state, drawn):
        (x, total), (t, z, w) = state, drawn
        gamma, epsilon = GAMMA0 / jnp.sqrt(t + 1), EPSILON0 / jnp.sqrt(t + 1)
        y = project(x - gamma * (F(x + epsilon * z[0]) + NOISE * w[0]))
        return (project(x - gamma * (F(y + epsilon * z[1]) + NOISE * w[1])), total + y), None

    def stretch(state, given):
        (first, second), size = jax.random.split(given[1]), (ahead, 2, *shape)
        z, w = jax.random.uniform(first, size) - 0.5, jax.random.normal(second, size)
        return jax.lax.scan(step, state, (given[0], z, w))

    def run(key):
        times = jnp.arange(work.steps, dtype=float).reshape(-1, ahead)
        start = jnp.broadcast_to(work.problem.X.center, shape), jnp.zeros(shape)
        keys = jax.random.split(key, len(times))
        return jax.lax.scan(stretch, start, (times, keys))[0][1] / work.steps

    return run


def _waited(function, keys):
    return np.asarray(function(keys))


def plain(work):
    """jit of vmap of scan."""
    run = jax.jit(jax.vmap(_runner(work, work.shape[1:], by_sorting, 1)))
    return partial(_waited, run, jax.random.split(jax.random.key(0), work.replications))


def tuned(work):
    """By name: batched, with each generator, with draws made ahead, on one device or on all."""
    for generator, ahead, devices in product(("threefry2x32", "rbg"), (1, 20), {1, os.cpu_count()}):
        if work.replications % devices == 0:
            run = _runner(work, (work.replications // devices, work.problem.n), by_newton, ahead)
            key = jax.random.key(0, impl=generator)
            compiled = jax.jit(run) if devices == 1 else jax.pmap(run)
            keys = key if devices == 1 else jax.random.split(key, devices)
            yield f"{generator}, {ahead} ahead, {devices} devices", partial(_waited, compiled, keys)
