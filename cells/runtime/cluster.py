"""A Dask cluster behind the standard executor interface."""

import logging
import time
from collections.abc import Callable
from concurrent.futures import Executor, Future
from contextlib import suppress
from typing import Any

from cells.kernel.errors import InputError

from .errors import WorkerError

CONNECT_SECONDS = 5
IDLE_SECONDS = 600
_log = logging.getLogger("cells")


class Cluster(Executor):
    """The scheduler itself moves a dead worker's tasks to the others."""

    def __init__(self, address: str) -> None:
        try:
            import distributed
        except ImportError:
            raise InputError("--scheduler needs Dask: pip install '.[cluster]'") from None
        if not address.strip():
            raise InputError("--scheduler takes an address such as tcp://127.0.0.1:8786")
        logging.getLogger("distributed").setLevel(logging.CRITICAL)
        self._address = address
        self._workers = 0
        self._counted_at = float("-inf")
        self._busy_at = time.monotonic()
        connect: Any = distributed.Client
        try:
            self._client = connect(address, timeout=CONNECT_SECONDS, set_as_default=False)
        except (OSError, ValueError, AssertionError) as error:
            raise InputError(f"cannot reach the Dask scheduler at {address}: {error}") from None

    def size(self) -> int:
        """How many workers there are now; a batch system adds and removes them."""
        now = time.monotonic()
        if now - self._counted_at > 1:
            try:
                count = len(self._client.nthreads())
            except Exception:
                raise self._lost() from None
            if count:
                self._busy_at = now
            elif now - self._busy_at > IDLE_SECONDS:
                raise WorkerError(f"the Dask scheduler at {self._address} has no workers")
            elif self._workers or self._counted_at < 0:
                _log.warning("waiting for workers to join %s", self._address)
            self._workers, self._counted_at = count, now
        return max(self._workers, 1)

    def _lost(self) -> WorkerError:
        return WorkerError(f"lost the Dask scheduler at {self._address}")

    def submit(self, function: Callable[..., Any], /, *args: Any, **_: Any) -> Future[Any]:
        local: Future[Any] = Future()
        local.set_running_or_notify_cancel()

        def finish(remote: Any) -> None:
            try:
                succeeded, outcome = remote.result()
            except BaseException as error:
                succeeded, outcome = False, WorkerError(f"the Dask cluster failed: {error}")
            (local.set_result if succeeded else local.set_exception)(outcome)

        try:
            self._client.submit(_outcome, function, args, pure=False).add_done_callback(finish)
        except Exception:
            raise self._lost() from None
        return local

    def shutdown(self, wait: bool = True, *, cancel_futures: bool = False) -> None:
        with suppress(Exception):
            self._client.close(timeout=CONNECT_SECONDS)


def _outcome(function: Callable[..., Any], args: tuple[Any, ...]) -> tuple[bool, Any]:
    """Tell the task's own exceptions apart from the cluster's."""
    try:
        return True, function(*args)
    except Exception as error:
        return False, error
