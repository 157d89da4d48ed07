"""The threads behind `map`. With `concurrent.futures`, a take of a second costs a twentieth more."""

from __future__ import annotations

import sys
import threading
from collections.abc import Callable
from queue import SimpleQueue
from typing import Any, Generic, TypeAlias, TypeVar

from . import _native
from ._errors import Message
from ._workers import Workers

_Result = TypeVar("_Result")
Take: TypeAlias = Callable[[_native.Worker], _Result]


class Ticket(Generic[_Result]):
    """Stands for a take's result and its warnings."""

    def __init__(self) -> None:
        self.outcome: SimpleQueue[tuple[_Result, list[Message]] | BaseException] = SimpleQueue()

    @classmethod
    def failed(cls, error: BaseException) -> Ticket[_Result]:
        ticket = cls()
        ticket.outcome.put(error)
        return ticket

    def result(self) -> tuple[_Result, list[Message]]:
        """Waits for it. Call it once."""
        if isinstance(outcome := self.outcome.get(), BaseException):
            raise outcome
        return outcome


class Crew:
    """Up to `width` threads, each of which borrows a worker for one take after another."""

    def __init__(self, pool: Workers, width: int) -> None:
        self._pool, self._width = pool, width
        self._tasks: SimpleQueue[tuple[Take[Any], Ticket[Any]] | None] = SimpleQueue()
        self._threads: list[threading.Thread] = []
        self._busy: set[_native.Worker] = set()
        self._lock = threading.Lock()
        self._is_closed = False

    def submit(self, take: Take[_Result]) -> Ticket[_Result]:
        ticket: Ticket[_Result] = Ticket()
        self._tasks.put((take, ticket))
        if len(self._threads) < self._width:
            # A daemon, so that a program can end with a `map` half read.
            (thread := threading.Thread(target=self._serve, daemon=True)).start()
            self._threads.append(thread)
        return ticket

    def close(self) -> None:
        """Stops the takes that are running, and drops those that wait."""
        if sys.is_finalizing():  # The threads have been frozen, and the workers end with this process.
            return
        with self._lock:
            self._is_closed = True
            for worker in self._busy:
                worker.cancel()
        self._tasks.put(None)
        for thread in self._threads:
            if thread is not threading.current_thread():  # The collector may close it in any.
                thread.join()

    def _serve(self) -> None:
        while (task := self._tasks.get()) and self._run(*task):
            pass
        self._tasks.put(None)

    def _run(self, take: Take[_Result], ticket: Ticket[_Result]) -> bool:
        """False once it is closed."""
        try:
            with self._lock:
                if self._is_closed:
                    return False
                self._busy.add(worker := self._pool.take())
            try:
                outcome = take(worker), worker.take_warnings()
            finally:
                worker.take_warnings()
                with self._lock:
                    self._busy.remove(worker)
                    (self._pool.discard if self._is_closed else self._pool.give_back)(worker)
        except BaseException as error:
            ticket.outcome.put(error)
        else:
            ticket.outcome.put(outcome)
        return True
