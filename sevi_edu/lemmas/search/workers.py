"""Searches in processes of their own, so that a time limit holds even if a solver hangs."""

import faulthandler
import os
import pickle
import queue
import signal
import subprocess
import sys
import threading
import time
import warnings
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from typing import IO, Any

Job = Callable[[], Iterable[Any]]
GRACE = 2.0  # seconds after the limit at which a worker ends itself, if its parent has died
_DONE = object()
_BOOT = (
    "import pickle, sys; sys.path[:] = pickle.load(sys.stdin.buffer);"
    f"from {__name__} import serve_standard_input; serve_standard_input()"
)


@dataclass(frozen=True)
class Failure:
    cause: str


@contextmanager
def running(jobs: Sequence[Job], seconds: float) -> Iterator[Iterator[Any]]:
    """What the jobs yield, as it arrives. A crash or the time limit gives a `Failure`."""
    deadline, inbox = time.monotonic() + seconds, queue.SimpleQueue[Any]()
    # Forking skips the imports, but is safe only on Linux and without other threads.
    start = _fork if sys.platform == "linux" and threading.active_count() == 1 else _spawn
    workers: list[tuple[IO[bytes], Callable[[], None]]] = []
    readers: list[threading.Thread] = []

    def messages() -> Iterator[Any]:
        for _ in workers:
            try:
                while (
                    message := inbox.get(timeout=max(0, deadline - time.monotonic()))
                ) is not _DONE:
                    yield message
            except queue.Empty:
                yield Failure(f"the time limit of {seconds:g} s was reached")
                return

    try:
        workers.extend(start(job, seconds) for job in jobs)
        for stream, _ in workers:
            readers.append(threading.Thread(target=_read, args=(stream, inbox), daemon=True))
            readers[-1].start()
        yield messages()
    finally:
        for _, stop in workers:
            stop()
        for reader in readers:
            reader.join()


def _read(stream: IO[bytes], inbox: "queue.SimpleQueue[Any]") -> None:
    try:
        with stream:
            while (message := pickle.load(stream)) is not None:
                inbox.put(message)
    except Exception:  # the stream broke off
        inbox.put(Failure("a solver crashed"))
    inbox.put(_DONE)


def _serve(job: Job, seconds: float, out: IO[bytes]) -> None:
    # Solvers print when they fail. Neither watchdog needs Python to run, so a hang cannot stop it.
    quiet = os.open(os.devnull, os.O_WRONLY)
    os.dup2(quiet, 1)
    os.dup2(quiet, 2)
    warnings.simplefilter("ignore")
    sys.set_int_max_str_digits(0)
    if hasattr(signal, "setitimer"):
        signal.signal(signal.SIGALRM, signal.SIG_DFL)
        signal.setitimer(signal.ITIMER_REAL, seconds + GRACE)
    else:
        faulthandler.dump_traceback_later(seconds + GRACE, exit=True, file=quiet)

    def send(message: Any) -> None:
        out.write(pickle.dumps(message))
        out.flush()

    try:
        for message in job():
            send(message)
    except Exception as error:
        send(Failure(str(error) if isinstance(error, ValueError) else repr(error)))
    send(None)


def _fork(job: Job, seconds: float) -> tuple[IO[bytes], Callable[[], None]]:
    reading, writing = os.pipe()
    with warnings.catch_warnings():  # the idle pools of BLAS and z3 restart after a fork
        warnings.simplefilter("ignore", DeprecationWarning)
        pid = os.fork()
    if pid == 0:
        try:
            os.close(reading)
            _serve(job, seconds, os.fdopen(writing, "wb"))
        finally:
            os._exit(0)
    os.close(writing)

    def stop() -> None:
        with suppress(ProcessLookupError, ChildProcessError):
            os.kill(pid, signal.SIGKILL)
            os.waitpid(pid, 0)

    return os.fdopen(reading, "rb"), stop


def _spawn(job: Job, seconds: float) -> tuple[IO[bytes], Callable[[], None]]:
    pipe = subprocess.PIPE
    process = subprocess.Popen([sys.executable, "-P", "-c", _BOOT], stdin=pipe, stdout=pipe)
    assert process.stdin is not None
    assert process.stdout is not None
    with process.stdin:
        process.stdin.write(pickle.dumps(sys.path) + pickle.dumps((job, seconds)))

    def stop() -> None:
        process.kill()
        process.wait()

    return process.stdout, stop


def serve_standard_input() -> None:
    job, seconds = pickle.load(sys.stdin.buffer)
    _serve(job, seconds, os.fdopen(os.dup(1), "wb"))
