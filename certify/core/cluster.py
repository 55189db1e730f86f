"""Run tasks on the workers of a Dask scheduler. It runs again whatever a lost worker held."""

import asyncio
import logging
import pickle
import sys
import threading
from collections.abc import Callable, Generator, Iterator, Mapping
from concurrent.futures import CancelledError, Future
from contextlib import ExitStack
from pkgutil import resolve_name
from typing import Any, TypeVar

from certify.core.errors import InputError, WorkLostError
from certify.core.threads import exclusive, letting_others_run

R = TypeVar("R")

CONNECT_SECONDS = 4  # unless the user has set Dask's own limit
CONNECT_SETTING = "distributed.comm.timeouts.connect"
VERSION = "certify:__version__"
SAME_VERSION = "this same version of certify"


class Cluster:
    def __init__(self, address: str) -> None:
        try:
            import distributed
        except ImportError:
            raise InputError('a scheduler needs Dask: in the clone, run pip install ".[cluster]"') from None

        self._dask: Any = distributed
        self._address, seconds = address, connect_seconds()
        self._vetted: set[str] = set()
        # Dask logs a traceback for each failure that is reported here in one line.
        self._quiet = ExitStack()
        for log in map(logging.getLogger, ("distributed", "distributed.client", "tornado.application")):
            self._quiet.callback(log.setLevel, log.level)
            log.setLevel(logging.CRITICAL + 1)
        try:
            if not address.rpartition(":")[2].isdigit() or not address.split("://")[-1].rpartition(":")[0]:
                raise ValueError
            self._knock(seconds)
            self._client = self._dask.Client(address, timeout=seconds, set_as_default=False)
        except KeyboardInterrupt:
            self._quiet.close()
            raise
        except Exception as error:  # whatever else listens there can cause any error
            self._quiet.close()
            if isinstance(error, ValueError):
                raise InputError(f"{address[:80]!r} is not an address such as tcp://127.0.0.1:8786") from None
            raise InputError(f"no Dask scheduler answers at {address}") from None
        if not self.workers():
            print("certify: the scheduler has no workers yet; waiting for one", file=sys.stderr)

    def _knock(self, seconds: float) -> None:
        """A client would wait for ever on a server that accepts and says nothing, as a web server does."""
        answer: Future[None] = Future()

        async def greet() -> None:
            try:
                security = self._dask.Security().get_connection_args("client")
                link = await asyncio.wait_for(self._dask.comm.connect(self._address, **security), seconds)
                await link.close()
            except Exception as error:
                answer.set_exception(error)
            else:
                answer.set_result(None)

        # A notebook's own thread has an event loop already. Ctrl-C need not wait for a daemon.
        threading.Thread(target=asyncio.run, args=(greet(),), daemon=True).start()
        answer.result()

    def workers(self) -> set[str]:
        try:
            return set(self._client.nthreads())
        except (OSError, AttributeError):  # a client that is reconnecting has no scheduler to ask
            raise self._gone() from None

    def run(
        self, calls: Mapping[int, Callable[[], R]], give_up: Callable[[], R]
    ) -> Generator[tuple[int, R], None, None]:
        """Each call's position and result. `give_up` stands in for a call that keeps killing its worker."""
        try:
            blamed = []
            for position, future in self._finished(calls):
                if self._is_blamed(future):
                    blamed.append(position)
                else:
                    yield position, _result(future)
            # Dask blames all that a dead worker held. Only a call that is sent alone can be judged.
            for position in blamed:
                [(_, future)] = self._finished({position: calls[position]})
                yield position, give_up() if self._is_blamed(future) else _result(future)
        except Exception as error:
            # No task touches a file, so an OSError is a closed link, which the client may not have noticed yet.
            if isinstance(error, CancelledError | OSError) or self._client.status != "running":
                raise self._gone() from None
            if isinstance(error, ImportError):
                raise InputError(f"each worker needs {SAME_VERSION}: {error}") from None
            raise

    def _finished(self, calls: Mapping[int, Callable[[], R]]) -> Iterator[tuple[int, Any]]:
        """The future of each call, once it is done."""
        self._vet_workers()
        waiting = {
            self._client.submit(pickle.loads, pickle.dumps(_Parcel(call)), pure=False): position
            for position, call in calls.items()
        }
        finished = self._dask.as_completed(list(waiting), loop=self._client.loop)
        while waiting:
            with letting_others_run():  # a worker may be a thread of this process
                future = next(finished)
            if future.status == "error":
                self._vet_workers()  # one may have joined since
            yield waiting.pop(future), future

    def _is_blamed(self, future: Any) -> bool:
        return future.status == "error" and isinstance(future.exception(), self._dask.KilledWorker)

    def _vet_workers(self) -> None:
        """Each is asked with the standard library alone, since it may have no certify at all."""
        for worker in self.workers() - self._vetted:
            for name in (VERSION, f"{__name__}:__name__"):
                with letting_others_run():
                    answer = self._client.run(resolve_name, name, workers=[worker], on_error="return")[worker]
                # Any other error is that of a lost worker, whose tasks go elsewhere.
                if isinstance(answer, str | ImportError | AttributeError) and answer != resolve_name(name):
                    raise InputError(f"the worker at {worker} needs {SAME_VERSION}")
            self._vetted.add(worker)

    def _gone(self) -> WorkLostError:
        return WorkLostError(f"the connection to the scheduler at {self._address} was lost")

    def close(self) -> None:
        try:
            self._client.close()
        except OSError:
            pass  # it is gone already, and that has been reported
        finally:
            self._quiet.close()


class _Parcel:
    """A call that runs when it is unpickled.

    A worker that cannot read its task dies in silence. This way it is the task that fails, and says why.
    """

    def __init__(self, call: Callable[[], object]) -> None:
        self._call = call

    def __reduce__(self) -> tuple[Callable[[str, bytes], object], tuple[str, bytes]]:
        return _open, (resolve_name(VERSION), pickle.dumps(self._call))


@exclusive
def _open(version: str, call: bytes) -> object:
    if version != (own := resolve_name(VERSION)):
        raise ImportError(f"one has version {own}")
    return pickle.loads(call)()


def _result(future: Any) -> Any:
    with letting_others_run():
        return future.result()


def connect_seconds() -> float:
    """Dask's default is long to wait on a mistyped address. A limit that the user has set is kept."""
    import dask.config
    import dask.utils

    config: Any = dask.config
    setting = config.get(CONNECT_SETTING)
    is_written = config.get(CONNECT_SETTING, None, config.collect()) is not None  # in a file or a variable
    if not is_written and setting == config.get(CONNECT_SETTING, None, config.merge(*config.defaults)):
        return CONNECT_SECONDS
    try:
        return float(dask.utils.parse_timedelta(setting))
    except (ValueError, TypeError, LookupError):
        raise InputError(
            f"Dask's setting {CONNECT_SETTING} must be a time such as 30s, not {setting!r}"
        ) from None
