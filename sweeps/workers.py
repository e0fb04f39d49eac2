"""Running independent jobs in this process, in several, or on a Dask cluster."""

from collections.abc import Callable, Generator, Iterator, Sequence
from contextlib import contextmanager
from typing import Any, TypeVar

from .._core.checks import check_number
from ..errors import ParameterError, PeakloadError

T = TypeVar("T")

CONNECT_SECONDS = 10.0
_MAX_WORKERS = 1024


def run_jobs(
    work: Callable[[Any, Any], T],
    shared: object,
    jobs: Sequence[object],
    *,
    workers: int,
    scheduler: str | None,
) -> Iterator[T | PeakloadError]:
    """Yield ``work(shared, job)`` for each job in order, or the error that stopped it."""
    from joblib import Parallel, delayed

    check_number("workers", workers, at_least=1, at_most=_MAX_WORKERS, whole=True)
    done = 0
    with _backend(shared, min(workers, len(jobs)), scheduler):
        calls = (delayed(_attempt)(work, shared, job) for job in jobs)
        try:
            results: Any = Parallel(return_as="generator")(calls)
            for result in results:
                done += 1
                yield result
        except Exception as error:  # a worker died, or lacks this package: keep what is done
            lost = PeakloadError(
                f"the workers stopped ({type(error).__name__}: {error})",
                "Use fewer workers if memory is short, and the same peakload version on each",
            )
            yield from [lost] * (len(jobs) - done)


def _attempt(work: Callable[[Any, Any], T], shared: object, job: object) -> T | PeakloadError:
    try:
        return work(shared, job)
    except PeakloadError as error:
        return error
    except Exception as error:  # whatever stops one job must not lose the others
        return PeakloadError(f"unexpected {type(error).__name__}: {error}")


@contextmanager
def _backend(shared: object, workers: int, scheduler: str | None) -> Generator[None]:
    from joblib import parallel_config

    if scheduler is None:
        with parallel_config(n_jobs=int(workers)):
            yield
        return
    with _connect(scheduler), parallel_config(backend="dask", n_jobs=-1, scatter=[shared]):
        yield


def _connect(address: str) -> Any:
    try:
        from distributed import Client
    except ImportError:
        raise ParameterError(
            "a scheduler needs Dask, which is not installed", "Run: pip install 'peakload[dask]'"
        ) from None
    client = None
    try:
        client = Client(address, timeout=CONNECT_SECONDS)
        client.wait_for_workers(1, timeout=CONNECT_SECONDS)
    except (OSError, ValueError) as error:
        if client is not None:
            client.close()
        raise ParameterError(
            f"no Dask scheduler with a worker answers at {address} ({error})",
            "Check the address, written like tcp://HOST:8786, or leave it out to run here",
        ) from None
    return client
