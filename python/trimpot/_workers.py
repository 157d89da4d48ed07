import os

import numpy as np

from . import _native
from ._audio import Audio
from ._errors import warn


def fetch(worker: _native.Worker, channels: int, first: int, end: int) -> Audio:
    """Copies a stretch of the worker's last output out of shared memory."""
    audio = np.empty((channels, end - first), np.float32)
    worker.fetch(audio, first)
    return audio


class Workers:
    """As many worker processes as there are threads that need one at once.

    It holds no lock, which a fork could leave taken: each step is one operation on a list.
    """

    def __init__(self) -> None:
        self._process = os.getpid()
        self._idle: list[_native.Worker] = []
        self._lent: list[_native.Worker] = []
        self.closed = False

    def _own(self) -> None:
        if self._process != os.getpid():  # A forked copy must not speak to its parent's workers.
            self._idle, self._lent, self._process = [], [], os.getpid()

    def take(self) -> _native.Worker:
        self._own()
        try:
            worker = self._idle.pop()
        except IndexError:
            worker = _native.Worker()
        self._lent.append(worker)
        return worker

    def claim(self, worker: _native.Worker) -> bool:
        """Takes this very one, if it is idle."""
        self._own()
        try:
            self._idle.remove(worker)
        except ValueError:
            return False
        self._lent.append(worker)
        return True

    def has_lent(self, worker: _native.Worker) -> bool:
        self._own()
        return worker in self._lent

    def has_lent_one(self) -> bool:
        return len(self._lent) == 1

    def give_back(self, worker: _native.Worker) -> None:
        if not self.has_lent(worker):
            return
        self._lent.remove(worker)
        self._idle.append(worker)
        if self.closed:
            self.end_idle()

    def one(self) -> "_Loan":
        """Lends a worker to a `with`, and passes on its warnings."""
        return _Loan(self)

    def end_idle(self) -> None:
        for worker in list(self._idle):
            if self.claim(worker):
                self._lent.remove(worker)
                worker.close()

    def discard(self, worker: _native.Worker) -> None:
        """Forgets one that was cancelled, which ends with its last reference."""
        if self.has_lent(worker):
            self._lent.remove(worker)

    def cancel(self) -> None:
        """Has every call that is running raise."""
        for worker in list(self._lent):
            worker.cancel()

    def close(self) -> None:
        """A call that is running ends first."""
        self.closed = True
        self.end_idle()
        self._own()
        for worker in list(self._lent):
            worker.close()


class _Loan:
    """No `contextlib.contextmanager`, which takes a hundredth of a short take."""

    __slots__ = ("_pool", "_worker")

    def __init__(self, pool: Workers) -> None:
        self._pool = pool

    def __enter__(self) -> _native.Worker:
        self._worker = self._pool.take()
        return self._worker

    def __exit__(self, failure: type[BaseException] | None, *details: object) -> None:
        said = self._worker.take_warnings()
        self._pool.give_back(self._worker)
        for message in () if failure else said:
            warn(*message)
