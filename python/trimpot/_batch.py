"""Runs the engine's batches on any `concurrent.futures.Executor`."""

import contextlib
import dataclasses
import functools
import itertools
import json
import operator
import os
import queue
import sys
import uuid
from collections.abc import Callable, Iterable, Mapping
from concurrent.futures import Executor, Future, ThreadPoolExecutor
from pathlib import Path
from typing import Any, Literal

import numpy as np

from . import _native
from ._audio import FilePath
from ._errors import InputError, warn
from ._plugin import Plugin
from ._timeline import Note

_MOST_SUBMITTED = 4096


@dataclasses.dataclass(frozen=True)
class Outcome:
    """How one job of a batch went."""

    status: Literal["done", "skipped", "failed"]
    """A job is skipped if an earlier run has done it."""
    output: Path | None
    error: str | None
    warnings: tuple[str, ...]
    settings: tuple[dict[str, str], ...]
    """For each plugin, what was set, as the plugin displays it."""
    record: dict[str, Any] = dataclasses.field(repr=False)
    """Its line in the manifest."""


def _plain(thing: object) -> object:
    if isinstance(thing, os.PathLike):
        return os.fspath(thing)
    if isinstance(thing, np.floating):
        return float(str(thing))  # A float32 keeps the digits that it prints with.
    if isinstance(thing, np.generic | np.ndarray):
        return thing.tolist()
    if isinstance(thing, Note):
        return dataclasses.asdict(thing)
    raise TypeError(f"a {type(thing).__name__} cannot be part of a job. Give numbers, texts, lists, dicts and paths")


def _spelt_out(job: Any) -> Any:  # noqa: ANN401
    """With each loaded plugin replaced by its path and its settings."""
    job = {"plugin": job} if isinstance(job, Plugin) else job
    if not isinstance(job, Mapping):
        return job
    if isinstance(chain := job.get("chain"), Iterable) and not isinstance(chain, str | Mapping):
        return {**job, "chain": [_spelt_out(stage) for stage in chain]}
    if not isinstance(plugin := job.get("plugin"), Plugin):
        return dict(job)
    own = plugin._settings
    if own.preset:
        raise TypeError(
            'a job cannot hold a plugin\'s state. Use save_preset, and give "plugin": plugin.path and "preset"'
        )
    start = {"program": own.program, "reuse": own.reuse}
    settings = dict(own.pairs()) | dict(job.get("set") or {})
    return {**{key: value for key, value in start.items() if value}, **job, "plugin": plugin.path, "set": settings}


def _line_of(number: int, job: Mapping[str, Any]) -> str:
    try:
        return json.dumps(_spelt_out(job), default=_plain, allow_nan=False)
    except (TypeError, ValueError) as error:
        raise InputError(f"job {number}: {error}") from None


@functools.cache
def _resident_engine() -> _native.Engine:
    """An executor's process keeps its plugins loaded from one task to the next."""
    return _native.Engine()


def _run_remote_job(job: str, folder: str, recycle: int, run: str) -> str:
    """`run` keeps an executor that remembers results, as Dask does, from answering with those of an earlier batch."""
    return _resident_engine().run_job(job, folder, recycle)


def _drive(plan: _native.Batch, submit: Callable[[str], Future[str]], progress: bool | None) -> None:
    from tqdm import tqdm

    if progress is None:
        progress = "ipykernel" in sys.modules or bool(sys.stderr and sys.stderr.isatty())
    pending, failed = plan.pending(), plan.failed_count()
    waiting = iter(pending)
    running: dict[Future[str], int] = {}
    ended: queue.SimpleQueue[Future[str]] = queue.SimpleQueue()
    with tqdm(total=len(plan), initial=len(plan) - len(pending), unit="job", disable=not progress) as bar:
        try:
            while True:
                # A few at a time, so that what ends is recorded while the rest are still being handed out.
                for job in itertools.islice(waiting, min(_MOST_SUBMITTED - len(running), 16)):
                    future = submit(plan.text(job))
                    running[future] = job
                    future.add_done_callback(ended.put)
                if not running:
                    return
                is_full = len(running) == _MOST_SUBMITTED or not operator.length_hint(waiting)
                for _ in range(max(ended.qsize(), is_full)):
                    future = ended.get()
                    if not plan.record(running.pop(future), _outcome_of(future)):
                        failed += 1
                        bar.set_postfix(failed=failed, refresh=False)
                    bar.update()
        finally:
            for future in running:
                future.cancel()


def _outcome_of(future: Future[str]) -> str:
    try:
        return future.result()
    except Exception as error:  # Such as a lost machine: the other jobs may yet find one.
        return _native.failed_outcome(f"the executor did not run this job: {error!r}")


def _outcomes(plan: _native.Batch, folder: Path) -> list[Outcome]:
    ran = set(plan.pending())
    outcomes = []
    for job in range(len(plan)):
        record = json.loads(plan.record_of(job))
        status: Any = "skipped" if record["status"] == "done" and job not in ran else record["status"]
        output = folder / os.path.expanduser(record["output"]) if isinstance(record["output"], str) else None
        settings = tuple(plugin["settings"] for plugin in record.get("plugins", ()))
        outcomes.append(Outcome(status, output, record.get("error"), tuple(record["warnings"]), settings, record))
    return outcomes


def batch(
    jobs: Iterable[Mapping[str, Any]] | FilePath,
    executor: Executor | None = None,
    *,
    workers: int | None = None,
    manifest: FilePath | None = None,
    force: bool = False,
    recycle: int = _native.usual_recycling,
    progress: bool | None = None,
) -> list[Outcome]:
    """Renders jobs to files, and gives an outcome for each, in order. A failed job does not stop the rest.

    Args:
        jobs: Dicts such as {"plugin": "ZamComp", "set": {"Ratio": 8}, "input": "in.wav", "output": "out/1.wav"}, or a
            .jsonl file of them, whose relative paths start at its folder.
        executor: Where the jobs run, such as Dask's `client.get_executor()`. Its machines must see the same files.
        workers: Without an executor, how many jobs run at once: the number of cores.
        manifest: The file that records each job, by which a rerun skips what is done. It is JOBS.manifest.jsonl
            beside a file of jobs, and otherwise jobs.manifest.jsonl in the working folder.
        force: Do again what is done.
        recycle: Replace a worker process after this many jobs.
        progress: Whether to show a bar; by default only on a terminal or in a notebook.
    """
    if executor is not None and workers is not None:
        raise InputError("an executor has its own number of workers. Leave out workers")
    if recycle < 1 or (workers is not None and workers < 1):
        raise InputError("workers and recycle must be at least 1")
    if isinstance(jobs, Mapping):
        raise InputError("jobs is a list of dicts. For one job, write [job]")
    source = Path(jobs) if isinstance(jobs, str | os.PathLike) else None
    lines = [] if isinstance(jobs, str | os.PathLike) else [_line_of(number, job) for number, job in enumerate(jobs, 1)]
    folder = source.absolute().parent if source else Path.cwd()
    manifest = Path(manifest or _native.manifest_for(source or "jobs.jsonl")).absolute()
    if hasattr(executor, "get_executor"):  # A Dask client in place of its executor.
        executor = executor.get_executor()  # type: ignore[union-attr]

    plan = _native.Batch(source, lines, folder, manifest, force)
    with contextlib.ExitStack() as stack:
        stack.callback(plan.finish)
        if executor is None:
            own = stack.enter_context(contextlib.closing(_native.Engine()))
            threads = stack.enter_context(ThreadPoolExecutor(workers or _native.usable_cores()))
            stack.callback(own.cancel)
            _drive(plan, lambda job: threads.submit(own.run_job, job, folder, recycle), progress)
        else:
            run = uuid.uuid4().hex
            _drive(plan, lambda job: executor.submit(_run_remote_job, job, str(folder), recycle, run), progress)

    outcomes = _outcomes(plan, folder)
    if failures := [outcome for outcome in outcomes if outcome.status == "failed"]:
        first = f"Job {failures[0].record['line']}: {failures[0].error}"
        warn(f"{len(failures)} of {len(outcomes)} jobs failed; {manifest} tells of each. {first}", "jobs-failed")
    return outcomes
