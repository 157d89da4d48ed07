"""What a plugin and a chain have in common: the ways to render."""

from __future__ import annotations

import itertools
import math
import numbers
import tempfile
import threading
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from . import _native
from ._audio import Audio, FilePath, as_channels, whole_rate
from ._errors import InputError, warn
from ._request import TIMING, Options, Patch, add_to_stage, check_keywords, job_of, timing_of
from ._workers import Workers, fetch

if TYPE_CHECKING:
    from typing_extensions import Self, Unpack


@dataclass(frozen=True)
class Plot:
    """A picture of a render: waveforms, automation and meters. A notebook shows it."""

    svg: str

    def save(self, path: FilePath) -> None:
        """Writes it as an SVG file."""
        _native.write_file(path, self.svg.encode())

    def _repr_svg_(self) -> str:
        return self.svg

    def __repr__(self) -> str:
        return f"<trimpot.Plot of {len(self.svg)} characters of SVG>"


@dataclass
class _Run:
    """The last call, as far as the next one needs it to carry on."""

    worker: _native.Worker
    patches: list[Patch]
    timing: dict[str, Any]
    replay: _native.Job | None
    """A call that did not expect a sequel has ended its plugins, so it is played again from the worker's memory."""
    given: int = 0
    """How many of the samples to come the user already has."""


def _shaped(output: Audio, audio: ArrayLike | None) -> Audio:
    return output[0] if len(output) == 1 and audio is not None and np.ndim(audio) == 1 else output


class Renderer:
    __slots__ = ("__weakref__", "_carrying", "_run", "_workers")

    def __init__(self) -> None:
        self._workers = Workers()
        self._run: _Run | None = None
        self._carrying = threading.Lock()

    def _patches(self) -> list[Patch]:
        raise NotImplementedError

    def _shares(self, keyword: str, given: Any) -> Iterable[tuple[int, Any]]:  # noqa: ANN401
        """Each plugin's place, and its share of a keyword's value."""
        raise NotImplementedError

    def _require_open(self) -> None:
        if self._workers.closed:
            raise InputError(f"this {type(self).__name__} is closed. Make a new one")

    def _job(self, patches: list[Patch], rate: float, options: Options, run: _Run | None = None) -> _native.Job:
        self._require_open()
        check_keywords(options)
        if run:
            stages = [patch.changes(old.revision) for patch, old in zip(patches, run.patches, strict=True)]
        else:
            stages = [patch.stage() for patch in patches]
        for keyword in ("set", "automation", "mpe_map"):
            if (given := options.get(keyword)) is not None:
                for place, share in self._shares(keyword, given):
                    add_to_stage(stages[place], keyword, share)
        return job_of(stages, timing_of(patches, rate, options), options)

    def __call__(
        self,
        audio: ArrayLike | None = None,
        rate: float | None = None,
        *,
        sidechain: ArrayLike | None = None,
        duration: float | None = None,
        plot: FilePath | None = None,
        carry_on: bool = False,
        **options: Unpack[Options],
    ) -> Audio:
        """Renders, and gives float32 (channels, samples), with latency taken out. Mono in and out stays 1-D.

        The result does not depend on earlier calls, unless `carry_on` is given.

        Args:
            audio: (channels, samples), or (samples,) for mono. Integers are scaled by their full range.
            rate: Samples a second. Without audio it may be left out, and is 48000.
            set: Values for this call alone, by name.
            automation: A file, or a dict from names to lanes. A lane is a list of (time, value) or
                (time, value, curve), a `Sampled`, or a file.
            midi: A file, or a list of `Note` and (seconds, bytes).
            sidechain: Audio for the sidechain input.
            tail: Seconds to go on after the input; "auto" goes on until it is silent.
            duration: The output's length in seconds, in place of a tail.
            plot: An SVG file to draw the render in.
            carry_on: Go on from where the last call stopped, with its voices and echoes. Times count from this call's
                start, and there is no tail unless one is given.
            mpe, mpe_map: Read the MIDI as MPE (True, or a zone); send its dimensions to CLAP parameters.
            bpm, block, resolution, split, preroll: As the command's flags: 120, 512, 32, True and 0.2.

        In a chain, `set`, `automation` and `mpe_map` are dicts from a plugin, or its place, to the above.
        """
        if rate is None and audio is not None:
            raise InputError("the audio's rate is missing. Write plugin(audio, 48000)")
        rate = 48000 if rate is None else whole_rate(rate)
        if duration is not None and not 0 <= duration < math.inf:
            raise InputError(f"duration is {duration}. Give a number of seconds")
        length = None if duration is None else int(duration * rate + 0.5)
        if duration is not None and "tail" in options:
            raise InputError("duration is the whole length, so it leaves no room for a tail. Give one of them")
        if duration is not None or carry_on:
            options.setdefault("tail", 0)
        samples = None if audio is None else np.ascontiguousarray(as_channels(audio)[:, :length])
        keyed = None if sidechain is None else as_channels(sidechain, "the sidechain")
        timing = {"rate": rate} | {key: options.get(key, usual) for key, usual in TIMING.items()}
        patches = self._patches()
        if carry_on:
            if plot is not None or options["tail"] == "auto":
                raise InputError('carry_on has no end, so it takes no plot and no tail="auto". Give tail=SECONDS')
            with self._carrying:
                return _shaped(self._carry_on(patches, timing, samples, keyed, duration, options), audio)

        job = self._job(patches, rate, options)
        job.seconds = duration or 0
        if plot is not None:
            job.plot_to(plot)
        self._end_run()
        with self._workers.one() as worker:
            worker.place(job, samples, keyed)
            channels, frames = worker.render(job)
            frames = frames if length is None else min(frames, length)
            output = fetch(worker, channels, 0, frames)
            job.seconds, job.tail = frames / rate, 0
            self._run = _Run(worker, patches, timing, job, frames)
        return _shaped(output, audio)

    def _end_run(self) -> None:
        with self._carrying:
            run, self._run = self._run, None
            if run and not run.replay:
                self._workers.give_back(run.worker)

    def _resumed_run(self, patches: list[Patch], timing: dict[str, Any]) -> _Run | None:
        """Takes over the run that this call can carry on, with its worker lent."""
        run = self._run
        if not run:
            return None
        if changed := [key for key in timing if timing[key] != run.timing[key]]:
            raise InputError(
                f"{changed[0]} cannot change while carrying on. Leave out carry_on, or call restart() first"
            )
        self._run = None
        if not (self._workers.claim(run.worker) if run.replay else self._workers.has_lent(run.worker)):
            return None
        if all(new.started == old.started for new, old in zip(patches, run.patches, strict=True)):
            return run
        self._workers.give_back(run.worker)
        return None

    def _carry_on(
        self,
        patches: list[Patch],
        timing: dict[str, Any],
        samples: Audio | None,
        keyed: Audio | None,
        duration: float | None,
        options: Options,
    ) -> Audio:
        rate = timing["rate"]
        run = self._resumed_run(patches, timing)
        worker = run.worker if run else self._workers.take()
        try:
            job = self._job(patches, rate, options, run)
            job.seconds = duration or 0
            given = run.given if run else 0
            if run and run.replay:
                given -= worker.stream(run.replay, True, False, True)[1]
                worker.take_warnings()
            worker.place(job, samples, keyed)
            channels, frames = worker.stream(job, not run, False, True)
            output = fetch(worker, channels, min(given, frames), frames)
        except BaseException:
            worker.take_warnings()
            self._workers.give_back(worker)
            raise
        self._run = _Run(worker, patches, timing, None, max(given - frames, 0))
        for text in worker.take_warnings():
            warn(text)
        return output

    def stream(
        self,
        chunks: Iterable[ArrayLike | int],
        rate: float,
        *,
        sidechain: Iterable[ArrayLike] | None = None,
        **options: Unpack[Options],
    ) -> Iterator[Audio]:
        """Renders audio of any length in constant memory: gives a piece for each chunk, and then one with the tail.

        Joined, the pieces are exactly what one call would give. They lag their chunks by the latency and up to a
        block, so one may be empty. A number in place of a chunk stands for that many samples of silence. `sidechain`
        gives a chunk for each of `chunks`. Other keywords are those of a call; times count from the stream's start.
        """
        if isinstance(chunks, np.ndarray):
            raise InputError("stream takes chunks, not one array. Write numpy.array_split(audio, count, axis=-1)")
        job = self._job(self._patches(), rate, options)
        keys = itertools.chain(() if sidechain is None else sidechain, itertools.repeat(None))
        return self._stream(job, zip(chunks, keys, strict=False))

    def _stream(self, job: _native.Job, chunks: Iterable[tuple[Any, ArrayLike | None]]) -> Iterator[Audio]:
        self._end_run()
        with self._workers.one() as worker:
            first, width, sent = None, 0, job
            for chunk, key in chunks:
                self._require_open()
                is_count = isinstance(chunk, numbers.Integral)
                samples = np.empty((0, chunk), np.float32) if is_count else as_channels(chunk, "a chunk", width)
                keyed = None if key is None else as_channels(key, "a chunk of the sidechain")
                if keyed is not None and keyed.shape[1] != samples.shape[1]:
                    raise InputError(
                        f"a chunk has {samples.shape[1]} samples, and its sidechain {keyed.shape[1]}. Cut both alike"
                    )
                worker.place(sent, samples, keyed)
                channels, frames = worker.stream(sent, first is None, False, False)
                if first is None:
                    first, width, sent = chunk, len(samples), job.bare()
                for text in worker.take_warnings():
                    warn(text)
                yield _shaped(fetch(worker, channels, 0, frames), first)
            self._require_open()
            worker.place(sent, np.empty((0, 0), np.float32), None)
            channels, frames = worker.stream(sent, first is None, True, False)
            last = fetch(worker, channels, 0, frames)
        yield _shaped(last, first)

    def plot(
        self,
        audio: ArrayLike | None = None,
        rate: float | None = None,
        *,
        sidechain: ArrayLike | None = None,
        duration: float | None = None,
        **options: Unpack[Options],
    ) -> Plot:
        """Renders as a call does, and gives a picture in place of the audio."""
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder, "plot.svg")
            self(audio, rate, sidechain=sidechain, duration=duration, plot=path, **options)
            return Plot(path.read_text(encoding="utf-8"))

    def restart(self) -> None:
        """Ends the worker processes, and with them any sound and any memory that a plugin has leaked. Settings stay."""
        self._end_run()
        self._workers.end_idle()

    def close(self) -> None:
        """Ends the worker processes for good."""
        self._end_run()
        self._workers.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()
