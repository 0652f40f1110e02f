"""One function over many items: in this process, through joblib, or on a Dask cluster."""

import operator
import warnings
from collections.abc import Callable, Generator, Sequence
from contextlib import closing
from numbers import Integral
from typing import TypeVar

from mmb.errors import InputError

Item = TypeVar("Item")
Result = TypeVar("Result")
Report = Callable[[int, int], bool | None]
"""Called with the items done and their total. Returning False stops the work."""

_CONNECT_SECONDS = 10


def map_in_order(
    work: Callable[[Item], Result],
    items: Sequence[Item],
    *,
    jobs: int = 1,
    scheduler: str | None = None,
    progress: Report | None = None,
) -> list[Result]:
    """The results in the order of `items`, or the first few of them if `progress` says stop."""
    if not isinstance(jobs, Integral) or not (jobs >= 1 or jobs == -1):
        raise InputError(f"Cannot run {jobs!r} jobs. Give 1 or more, or -1 for one per core.")
    if scheduler is not None:
        stream = _on_cluster(work, items, scheduler)
    elif jobs == 1:
        stream = (work(item) for item in items)
    else:
        stream = _on_cores(work, items, int(jobs))
    results: list[Result] = []
    with closing(stream):
        while len(results) < len(items):
            results.append(next(stream))
            if progress is not None and progress(len(results), len(items)) is False:
                break
    return results


def _on_cores(
    work: Callable[[Item], Result], items: Sequence[Item], jobs: int
) -> Generator[Result, None, None]:
    from joblib import Parallel, delayed

    results = Parallel(n_jobs=jobs, return_as="generator")(delayed(work)(item) for item in items)
    try:
        for _ in items:
            yield next(results)
    finally:
        # joblib warns of the tasks that it cancels, but here stopping early is intended.
        with warnings.catch_warnings(action="ignore"):
            results.close()


def _on_cluster(
    work: Callable[[Item], Result], items: Sequence[Item], scheduler: str
) -> Generator[Result, None, None]:
    try:
        from distributed import Client
    except ImportError as error:
        raise InputError(
            "Running on a cluster needs Dask. Install it with: pip install distributed"
        ) from error
    try:
        client = Client(scheduler, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(
            f"No Dask scheduler answers at '{scheduler}'. Start one with `dask scheduler`, and "
            "give the address that it prints, such as tcp://127.0.0.1:8786."
        ) from error
    with client:
        try:
            # The table travels inside `work`: once to each worker, not once with each item.
            [shared] = client.scatter([work], hash=False, timeout=_CONNECT_SECONDS)
        except TimeoutError as error:
            raise InputError(
                f"The Dask scheduler at '{scheduler}' has no workers. Start some with "
                "`dask worker`, where mmb-explorer is installed."
            ) from error
        for future in client.map(operator.call, [shared] * len(items), items, pure=False):
            yield future.result()
