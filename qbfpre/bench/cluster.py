"""Spreading runs over Dask workers, on this machine or behind a scheduler."""

import logging
import uuid
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, TypeAlias

import dask.config
import distributed
from dask.system import CPU_COUNT

from qbfpre.bench.configs import Config
from qbfpre.bench.corpus import Instance
from qbfpre.bench.rows import Row
from qbfpre.bench.trial import Trial
from qbfpre.errors import Error, printable
from qbfpre.solvers.scratch import scratch_folder

Job: TypeAlias = tuple[Instance, Config]
#: Each job with its row, or with the reason why it has none.
Arrivals: TypeAlias = Iterator[tuple[Job, Row | str]]

_dask: Any = distributed  # its interface is only partly typed
_LOOPBACK = "127.0.0.1"
# On a worker: the experiments whose client has given up. Dask cannot stop a task that runs.
_abandoned: set[str] = set()


@contextmanager
def dispatch(
    jobs: Sequence[Job], *, threads: int | None, scheduler: str | None
) -> Iterator[Arrivals]:
    """Start the jobs, and yield them as they end. Leaving the block stops those that remain."""
    token = uuid.uuid4().hex
    with ExitStack() as stack:
        client = _connect(stack, scheduler or _local_cluster(stack, threads))
        futures: dict[Any, Job] = {}
        try:
            for number, job in enumerate(jobs):
                key = f"qbfpre-{token}-{number}"
                futures[client.submit(_Task(job, token), key=key, priority=-number)] = job
            yield _arrivals(client, futures)
        finally:
            if futures and client.status == "running":
                with suppress(OSError):  # the scheduler may be what failed
                    client.cancel(list(futures))
                    client.run(_abandon, token, on_error="ignore")


def _arrivals(client: Any, futures: dict[Any, Job]) -> Arrivals:
    for future in _dask.as_completed(list(futures), loop=client.loop):
        try:
            result = future.result()
        except Exception as error:  # a lost worker or scheduler, or a fault in the task itself
            result = printable(f"{type(error).__name__}: {error}")
        yield futures.pop(future), result
        future.release()  # or Dask would repeat the run when the worker that holds it dies


def _local_cluster(stack: ExitStack, threads: int | None) -> Any:
    # The work happens in other processes, so one worker with a thread for each is enough.
    scratch = str(stack.enter_context(scratch_folder()))
    stack.enter_context(dask.config.set({"temporary-directory": scratch}))
    no_dashboard = {"dashboard": False, "dashboard_address": f"{_LOOPBACK}:0"}
    cluster = _dask.LocalCluster(
        n_workers=1,
        threads_per_worker=threads or CPU_COUNT,
        processes=False,
        protocol="tcp://",
        host=_LOOPBACK,
        scheduler_port=0,
        dashboard_address=None,
        scheduler_kwargs=no_dashboard,
        memory_limit=0,
        silence_logs=logging.CRITICAL,
    )
    return stack.enter_context(cluster)


def _connect(stack: ExitStack, target: Any) -> Any:
    try:
        if isinstance(target, str):  # a client that is given a malformed address hangs at exit
            _dask.comm.get_address_host_port(target)
        client = _dask.Client(target, set_as_default=False)
    except (OSError, ValueError, NotImplementedError) as error:
        cause = printable(error)
        raise Error(f"cannot reach the scheduler '{printable(target)}': {cause}") from error
    stack.callback(client.close)
    return client


def _abandon(token: str) -> None:
    _abandoned.add(token)


class _Task:
    """A job as a callable, which Dask passes on whole; it would take a tuple apart."""

    def __init__(self, job: Job, token: str) -> None:
        self._job, self._token = job, token

    def __call__(self) -> Row | str:
        # Dask clears a worker's own folder, even after a worker that was killed.
        parent = _dask.get_worker().local_directory
        try:
            with TemporaryDirectory(dir=parent) as scratch:
                return Trial(*self._job, Path(scratch), lambda: self._token in _abandoned).run()
        except (Error, OSError) as error:
            return printable(error)
