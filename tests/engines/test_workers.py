"""Threads, processes and a cluster give the same bits."""

import _thread
import multiprocessing
import os
import signal
import sys
import threading
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from functools import partial

import numba
import pytest

import sevi_edu as sevi
from sevi_edu import driver
from sevi_edu.engines.compiled.block import CompiledBlock
from sevi_edu.problems.gallery import GALLERY
from tests.engines.test_agreement import PAPERS, SQUARE, jagged

GAME = GALLERY["matrix-game"].build()
COMPILED = sevi.Problem(SQUARE, oracle=jagged, batched=True)
on_both_engines = pytest.mark.parametrize("engine", ["numpy", "numba"])


def bits(problem=GAME, **options):
    options = {"iterations": 50, "replications": 1100, "seed": 5} | options
    history = sevi.solve(problem, PAPERS, **options).history
    return history.x.tobytes() + history.last.tobytes()


@pytest.mark.parametrize("problem", [GAME, COMPILED], ids=["game", "own oracle"])
def test_threads_and_pauses_change_no_bit(problem, monkeypatch):
    usual = bits(problem)
    for threads in (1, 3, 64):
        monkeypatch.setattr(numba.config, "NUMBA_NUM_THREADS", threads)
        assert bits(problem) == usual
    monkeypatch.setattr(driver, "LOCAL_SECONDS", 1e-9)
    assert bits(problem) == usual != bits(problem, seed=6)


@pytest.fixture(scope="module")
def processes():
    with ProcessPoolExecutor(2, mp_context=multiprocessing.get_context("spawn")) as pool:
        yield pool


@on_both_engines
def test_pools_change_no_bit(engine, processes):
    with ThreadPoolExecutor(3) as threads:
        spread = [bits(engine=engine, executor=pool) for pool in (threads, processes)]
    assert spread == [bits(engine=engine)] * 2


@pytest.mark.filterwarnings("ignore::RuntimeWarning")
@on_both_engines
def test_an_error_in_a_worker_arrives_whole(engine, processes):
    steep = sevi.problems.affine([[1e200]], [0], sevi.Box(0, 1e150))
    with pytest.raises(sevi.OracleError) as caught:
        bits(steep, engine=engine, executor=processes)
    assert (caught.value.iteration, caught.value.point.tolist()) == (0, [5e149])


def _die_once(marker, task, *arguments):
    """The first worker to get this far dies without a word, with its task half done."""
    result = task(*arguments)
    if result[1].iterations[-1] > 1:
        try:
            os.close(os.open(marker, os.O_CREAT | os.O_EXCL))
        except FileExistsError:
            return result
        os.kill(os.getpid(), getattr(signal, "SIGKILL", signal.SIGTERM))
    return result


@pytest.fixture(scope="module")
def cluster():
    distributed = pytest.importorskip("distributed", reason="it needs the dask extra")
    options = {"host": "127.0.0.1", "dashboard_address": None, "silence_logs": 100}
    # Even without a dashboard, the scheduler serves HTTP, by default on every interface.
    options["scheduler_kwargs"] = {"dashboard": False, "dashboard_address": "127.0.0.1:0"}
    with (
        distributed.LocalCluster(n_workers=2, threads_per_worker=1, **options) as local,
        distributed.Client(local) as client,
    ):
        yield client


@on_both_engines
def test_a_dask_cluster_changes_no_bit_even_if_a_worker_is_killed(engine, cluster, tmp_path):
    cloudpickle = pytest.importorskip("cloudpickle")
    cloudpickle.register_pickle_by_value(sys.modules[__name__])
    executor, marker = cluster.get_executor(), tmp_path / "killed"
    assert bits(engine=engine, executor=executor) == bits(engine=engine)
    executor.submit = partial(executor.submit, _die_once, str(marker))
    assert bits(engine=engine, executor=executor) == bits(engine=engine)
    assert marker.exists()


def test_a_users_compiled_oracle_travels_to_a_cluster(cluster):
    @numba.njit
    def oracle(x, rng):
        return x + rng.normal()

    problem = sevi.Problem(SQUARE, oracle=oracle)
    assert bits(problem, executor=cluster.get_executor()) == bits(problem)


@pytest.mark.parametrize("replications", [None, 100])
def test_ctrl_c_ends_a_compiled_run_with_a_true_result(replications, monkeypatch):
    advanced, once = CompiledBlock.advanced, threading.Lock()

    def interrupting(block, stops):
        if stops[-1] > 2000 and once.acquire(blocking=False):
            _thread.interrupt_main()
        return advanced(block, stops)

    monkeypatch.setattr(CompiledBlock, "advanced", interrupting)
    options = {"replications": replications, "seed": 0}
    solution = sevi.solve(GAME, PAPERS, iterations=10**12, progress=True, **options)
    assert (solution.status, solution.engine) == ("interrupted", "numba")
    assert (solution.x == sevi.solve(GAME, PAPERS, None, solution.iterations, **options).x).all()
