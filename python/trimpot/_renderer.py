"""What a plugin and a chain have in common: the ways to render."""

from __future__ import annotations

import functools
import itertools
import numbers
import operator
import tempfile
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal, overload

import numpy as np
from numpy.typing import ArrayLike

from . import _native
from ._audio import Audio, FilePath, as_channels
from ._carry import Run, spelling_of
from ._delivery import FileOptions, render_files, take_file_options
from ._errors import Error, InputError
from ._live import Live
from ._map import Errors, map_takes, split_takes, stacked
from ._match import Loss, Match, search
from ._measure import Measurement, words_of
from ._performer import Call, Own, Performer, call_of, shaped
from ._play import PlayOptions, run_of, take_live_options
from ._request import (
    DELIVERY_KEYWORDS,
    TAKE_KEYWORDS,
    Options,
    TakeOptions,
    check_keywords,
    rate_in,
)
from ._space import Names, Space, choices_of
from ._take import Take
from ._timeline import is_path, text_of
from ._verify import Verdict, verify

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


class Renderer(Performer):
    __slots__ = ()

    def __call__(
        self,
        audio: ArrayLike | None = None,
        rate: float | None = None,
        *,
        sidechain: ArrayLike | None = None,
        duration: float | None = None,
        plot: FilePath | None = None,
        carry_on: bool = False,
        mono: bool = False,
        loudness: float | Literal["input"] | None = None,
        **options: Unpack[TakeOptions],
    ) -> Audio:
        """Renders, and gives float32 (channels, samples), with latency taken out. Mono in and out stays 1-D.

        The result does not depend on earlier calls, unless `carry_on` is given.

        Args:
            audio: (channels, samples), (samples,) for mono, or (batch, channels, samples) for takes that are rendered
                apart. Integers are scaled by their full range.
            rate: Samples a second, also as `sample_rate`. Without audio it may be left out, and is 48000.
            set: Values for this call alone, by name.
            automation: A file, or a dict from names to lanes. A lane is a list of (time, value) or
                (time, value, curve), a `Sampled`, or a file.
            midi: A file, a list of `Note` and (seconds, bytes), or an object of mido or pretty_midi.
            midi_track, midi_channel, midi_ignore: The part of the MIDI to play; each is one item or a list.
            sidechain: Audio for the sidechain input.
            tail: Seconds to go on after the input; "auto" goes on until it is silent, and "wrap" adds that onto the
                start, for a seamless loop.
            duration: The output's length in seconds, in place of a tail.
            plot: An SVG file to draw the render in.
            carry_on: Go on from where the last call stopped, with its voices and echoes. Times count from this call's
                start, and there is no tail unless one is given.
            program, state: A factory program, or the bytes of `state`, in place of all that is set. `set` comes after.
            bypass, mix: Leave the plugin out; or blend it with its input, from 0, dry, to 1.
            mono: Give the mean of the channels.
            loudness: Scale the output to this many LUFS, or to the loudness of the "input".
            true_peak: A ceiling in dBTP, which holds that gain down.
            from_, to: Give only this part: seconds, or a time such as "bar 9". SMPTE times need a `frame_rate`.
            output_rate: Convert the output to this rate.
            mpe, mpe_map: Read the MIDI as MPE (True, or a zone); send its dimensions to CLAP parameters.
            channels: The width to ask of the plugin's output.
            each_channel: Run an instance of a mono plugin for each channel.
            bpm, block, resolution, split, preroll, pace, load_wait, timeout: As the command's flags.

        In a chain, `set`, `automation`, `mpe_map`, `channels`, `each_channel`, `program`, `state`, `bypass` and `mix`
        are dicts from a plugin, or its place, to the above.
        """
        own, spelling = self._own(), None
        is_finished = mono or loudness is not None or options.get("true_peak") is not None
        is_whole = is_finished or not options.keys().isdisjoint(TAKE_KEYWORDS)
        if is_whole and carry_on:
            raise InputError(
                "program, state, bypass, mix, mono, loudness and true_peak are for a whole take. Leave out carry_on"
            )
        is_whole = is_whole or options.get("tail") == "wrap" or not options.keys().isdisjoint(DELIVERY_KEYWORDS)
        if carry_on and sidechain is None and duration is None and plot is None:
            spelling = spelling_of(audio, rate, options)
            with own.carrying:
                run = own.run
                stream = (
                    run.stream if run and run.spelling == spelling and run.settings == self._all_settings() else None
                )
                if spelling and stream and stream.is_open:
                    return stream.repeat(np.ascontiguousarray(audio, np.float32))

        given: dict[str, Any] = {**options, "duration": duration}
        if getattr(audio, "ndim", 0) == 3:
            if carry_on or plot is not None:
                raise InputError("a batch is rendered take by take, so it takes no carry_on and no plot")
            return self._batch(audio, rate, sidechain, given | {"mono": mono, "loudness": loudness})
        if is_finished:
            if plot is not None:
                raise InputError(
                    "a plot shows the plugins' own output, so it goes without mono, loudness and true_peak"
                )
            return self._finished(
                given | {"audio": audio, "sidechain": sidechain, "mono": mono, "loudness": loudness}, rate
            )
        call = call_of(audio, rate, sidechain, given)
        if carry_on:
            if plot is not None or given.setdefault("tail", 0) == "auto":
                raise InputError('carry_on has no end, so it takes no plot and no tail="auto". Give tail=SECONDS')
            with own.carrying:
                return shaped(self._carry_on(own, call, spelling), audio)

        settings = self._all_settings()
        job, arrays, duration = self._take(settings, call)
        if plot is not None:
            job.plot_to(plot)
        own.run = None
        output, _, _, readings = self._engine.render(job, arrays, duration, keeps=not is_whole)
        for place, each in zip(self._played(given) if is_whole else itertools.count(), readings, strict=False):
            self._keep_readings(place, each)
        if is_whole:
            return shaped(output, audio)
        job.seconds, job.tail = output.shape[1] / call.rate, 0
        own.run = Run(settings, job, self._passing(call), arrays, output.shape[1])
        return shaped(output, audio)

    def _carry_on(self, own: Own, call: Call, spelling: tuple[object, ...] | None) -> Audio:
        settings, passing, run = self._all_settings(), self._passing(call), own.run
        if run and run.can_go_on(settings):
            job, arrays, _ = self._take(settings, call, run.changes(self._engine, settings, passing))
            if changed := job.first_difference(run.job):
                raise InputError(
                    f"{changed} cannot change while carrying on. Leave out carry_on, or call restart() first",
                    field=changed,
                )
        else:
            job, arrays, _ = self._take(settings, call)
            run = own.run = Run(settings, job, passing)
        run.settings, run.passing, run.spelling = settings, passing, None
        output = run.play(self._engine, job, arrays)
        run.spelling = None if run.given else spelling
        return output

    def _batch(self, audios: Any, rate: float | None, sidechain: Any, options: dict[str, Any]) -> Audio:  # noqa: ANN401
        if len(audios) == 0:
            raise InputError(f"the audio has the shape {tuple(audios.shape)}. Give at least one take")
        if isinstance(options.get("automation"), list | tuple) and all(map(is_path, options["automation"])):
            options["automation"] = [options["automation"]] * len(audios)  # In a call, these files all play.
        self._own().run = None
        batch: Audio = stacked(list(self.map(audios, rate, sidechain=sidechain, **options)))
        return batch

    @overload
    def map(
        self,
        audios: Iterable[ArrayLike] | None = None,
        rate: float | None = None,
        *,
        workers: int | None = None,
        progress: bool = False,
        errors: Literal["raise"] = "raise",
        details: Literal[False] = False,
        **options: Any,  # noqa: ANN401
    ) -> Iterator[Audio]: ...

    @overload
    def map(
        self,
        audios: Iterable[ArrayLike] | None = None,
        rate: float | None = None,
        *,
        workers: int | None = None,
        progress: bool = False,
        errors: Literal["return"],
        details: Literal[False] = False,
        **options: Any,  # noqa: ANN401
    ) -> Iterator[Audio | Error]: ...

    @overload
    def map(
        self,
        audios: Iterable[ArrayLike] | None = None,
        rate: float | None = None,
        *,
        workers: int | None = None,
        progress: bool = False,
        errors: Literal["raise"] = "raise",
        details: Literal[True],
        **options: Any,  # noqa: ANN401
    ) -> Iterator[Take]: ...

    @overload
    def map(
        self,
        audios: Iterable[ArrayLike] | None = None,
        rate: float | None = None,
        *,
        workers: int | None = None,
        progress: bool = False,
        errors: Literal["return"],
        details: Literal[True],
        **options: Any,  # noqa: ANN401
    ) -> Iterator[Take | Error]: ...

    def map(
        self,
        audios: Iterable[ArrayLike] | None = None,
        rate: float | None = None,
        *,
        workers: int | None = None,
        progress: bool = False,
        errors: Errors = "raise",
        details: bool = False,
        **options: Any,  # noqa: ANN401
    ) -> Iterator[Audio | Take | Error]:
        """Renders many takes on all cores, and gives what a call would for each, in order.

        It reads two takes for each worker ahead, and no more. The settings are those at the time of this call.

        Args:
            audios: The audio of each take; None for an instrument.
            workers: How many takes run at once: the number of cores.
            progress: Show a bar.
            errors: With "return", a take that fails gives its exception, and the rest go on.
            details: Give a `Take` for each, which holds its own warnings. A plugin with meters then gets blocks of
                `resolution` samples, unless `split` is False.
            options: Those of a call. `set`, `automation`, `midi`, `sidechain`, `duration`, `program`, `state`,
                `bypass` and `mix` may each be one for all takes, or a list or an iterator with one for each.
        """
        self._require_open()
        if getattr(audios, "ndim", 3) < 3:
            raise InputError(
                "map takes a list of takes, or (batch, channels, samples). For one audio with many settings, "
                "write [audio] * count; for (batch, samples), audio[:, None]"
            )
        check_keywords(
            {key: None for key in options if key not in ("sidechain", "duration", "mono", "loudness")}, TakeOptions
        )
        prepare = functools.partial(self._prepare, self._all_settings(), rate=rate, details=details)
        return map_takes(self._engine, prepare, split_takes(audios, options), workers, progress, errors)

    def stream(
        self,
        chunks: Iterable[ArrayLike | int],
        rate: float | None = None,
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
        given: dict[str, Any] = dict(options)
        if (whole := rate_in(rate, given)) is None:
            raise InputError("the rate is missing. Write plugin.stream(chunks, 48000)", field="rate")
        job = self._job(self._all_settings(), whole, given)
        keys = itertools.chain(() if sidechain is None else sidechain, itertools.repeat(None))
        return self._stream(job, zip(chunks, keys, strict=False))

    def _stream(self, job: _native.Project, chunks: Iterable[tuple[Any, ArrayLike | None]]) -> Iterator[Audio]:
        self._own().run = None
        stream = _native.Stream(self._engine, carries_on=False)
        first, width = None, 0
        for chunk, key in chunks:
            self._require_open()
            is_count = isinstance(chunk, numbers.Integral)
            samples = np.empty((0, chunk), np.float32) if is_count else as_channels(chunk, "a chunk", width)
            keyed = None if key is None else as_channels(key, "a chunk of the sidechain")
            if keyed is not None and keyed.shape[1] != samples.shape[1]:
                raise InputError(
                    f"a chunk has {samples.shape[1]} samples, and its sidechain {keyed.shape[1]}. Cut both alike"
                )
            piece = stream.play(job, _native.Arrays(job, samples, keyed))
            if first is None:
                first, width, job = chunk, len(samples), job.bare()
            yield shaped(piece, first)
        self._require_open()
        yield shaped(stream.play(job, _native.Arrays(job, np.empty((0, 0), np.float32), None), is_last=True), first)

    def render_file(
        self,
        input: FilePath | None,
        output: FilePath | Sequence[FilePath],
        *,
        sidechain: FilePath | None = None,
        **options: Unpack[FileOptions],
    ) -> dict[str, Any]:
        """Renders from a file to one or more files, as `trimpot render` does, and gives what its `--json` prints.

        It takes one pass and constant memory. Tags are kept, and so is a video's picture. `input` is None for an
        instrument. `sample_format`, `quality`, `bitrate` and `dither` are as in `write`, and the rest as in a call.
        """
        given: dict[str, Any] = dict(options)
        texts, source = take_file_options(given), None if input is None else {"path": _native.encoded(input)}
        job = self._job(self._all_settings(), rate_in(None, given), given, input=source)
        job.set_options(texts)
        self._own().run = None
        return render_files(self._engine, job, _native.Arrays(), output, sidechain)

    def save_sfz(
        self,
        path: FilePath,
        keys: Iterable[int] = range(36, 85, 3),
        velocities: Iterable[int] = (127,),
        *,
        hold: float = 2,
        workers: int | None = None,
        **options: Unpack[FileOptions],
    ) -> list[Path]:
        """Records each note into a folder beside an SFZ file, as `trimpot sample` does, and gives the samples' paths.

        Each key is down for `hold` seconds. The other keywords are those of `render_file`.
        """
        self._require_plugins("sample")
        given: dict[str, Any] = dict(options)
        texts = take_file_options(given)
        job = self._job(self._all_settings(), rate_in(None, given), given)
        job.set_options(texts)
        self._own().run = None
        notes = [operator.index(key) for key in keys], [operator.index(velocity) for velocity in velocities]
        return [Path(path).parent / file for file in self._engine.save_sfz(job, path, *notes, hold, workers or 0)]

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

    def verify(
        self,
        audio: ArrayLike | None = None,
        rate: float | None = None,
        *,
        sidechain: ArrayLike | None = None,
        duration: float | None = None,
        span: float | None = None,
        **options: Unpack[Options],
    ) -> Verdict:
        """Tells whether a call with these arguments can be trusted, and which keyword cures it if not.

        It renders the first `span` seconds of sound (3) in several ways, as `trimpot verify` does.
        """
        self._require_plugins("verify")
        call = call_of(audio, rate, sidechain, {**options, "duration": duration})
        job, arrays, _ = self._take(self._all_settings(), call)
        return verify(job, arrays, span)

    def measure(
        self,
        rate: float | None = None,
        *,
        only: str | Iterable[str] | None = None,
        sweep: Mapping[Any, Any] | None = None,
        **options: Unpack[Options],
    ) -> Measurement:
        """Measures what it does to a signal, as `trimpot measure` does.

        Args:
            only: Some of "response", "harmonics", "dynamics", "decay" and "cpu".
            sweep: One parameter and its values, such as `{"ratio": [2, 4, 8]}`; in a chain, under its plugin. Each part
                is then a tuple, with an entry for each value.
            set, block, bpm, preroll: These and the others are as in a call, but it brings its own audio and MIDI.
        """
        self._require_plugins("measure")
        given = dict(options)
        if unused := [key for key in given if key.startswith(("midi", "mpe", "tail"))]:
            raise InputError(f"measure plays signals of its own. Leave out {unused[0]}", field=unused[0])
        swept = [
            (place, *item) for place, share in (self._shares("sweep", sweep) if sweep else ()) for item in share.items()
        ]
        place, name, values = swept[0] if swept else (0, "", ())
        pairs = (
            []
            if isinstance(values, str) or not isinstance(values, Iterable)
            else [(name, text_of(name, v)) for v in values]
        )
        if len(swept) > 1 or (swept and not pairs):
            raise InputError('sweep takes one parameter and its values, as in {"ratio": [2, 4, 8]}', field="sweep")
        whole = rate_in(rate, given) or _native.usual_rate
        job = self._job(self._all_settings(), whole, given)
        return Measurement(*self._engine.measure(job, words_of(only), place, pairs))

    def space(self, include: Names = None, exclude: Names = None, ranges: Names = None) -> Space:
        """The parameters that shape the sound, for data sets: all but meters, bypass, programs and MIDI stand-ins.

        Args:
            include, exclude: Names, in which `*` stands for any text. In a chain, each is `(place, name)`.
            ranges: For each name, `(low, high)` as the plugin displays them, or a list of values to choose from.
        """
        return Space(self, choices_of(self, include, exclude, ranges))

    def match(
        self,
        target: ArrayLike,
        audio: ArrayLike | None = None,
        rate: float | None = None,
        *,
        free: Names | Space = None,
        takes: int | None = None,
        seed: int = 0,
        loss: Loss = None,
        style: bool = False,
        workers: int | None = None,
        progress: bool = False,
        sidechain: ArrayLike | None = None,
        **options: Unpack[TakeOptions],
    ) -> Match:
        """Finds the settings that turn `audio`, or `midi`, into `target`. This object stays as it is.

        Ctrl-C ends the search, and gives the best so far.

        Args:
            free: What may move: names as for `space`, a dict of them with ranges, or a space. The rest stays as set.
            takes: The most renders to make: 50 for each parameter.
            loss: "waveform", "spectral", or a function of a take and the target that gives a number to make small.
            style: The target is another recording. Match its spectrum, dynamics, width and decay.
            options: Those of a call.
        """
        if "tail" in options:
            raise InputError("match goes by the target's length. Leave out tail", field="tail")
        call, wanted = call_of(audio, rate, sidechain, dict(options)), as_channels(target, "the target")
        if call.duration is not None:
            raise InputError("match goes by the target's length. Leave out duration", field="duration")
        job, arrays, _ = self._take(self._all_settings(), call)
        found = search(
            self, (job, arrays), wanted, free, loss, style, progress, takes=takes, seed=seed, workers=workers or 0
        )
        return replace(found, audio=shaped(found.audio, audio))

    def _live_run(self, audio: Any, rate: float | None, options: dict[str, Any]) -> _native.Run:  # noqa: ANN401
        self._require_plugins("play")
        own = take_live_options(options)
        check_keywords({key: None for key in options if key in TAKE_KEYWORDS})
        if audio is None or is_path(audio):
            whole, source = rate_in(rate, options), None if audio is None else {"path": _native.encoded(audio)}
            job = self._job(self._all_settings(), whole or _native.usual_rate, options, input=source)
            return run_of(job, _native.Arrays(), self._places(), own, whole)
        job, arrays, _ = self._take(self._all_settings(), call_of(audio, rate, None, options))
        return run_of(job, arrays, self._places(), own)

    def play(
        self, audio: ArrayLike | FilePath | None = None, rate: float | None = None, **options: Unpack[PlayOptions]
    ) -> Live:
        """Plays in real time, as `trimpot live` does, and returns once it sounds. Use the result in a `with`.

        What is changed meanwhile belongs to that run, and this object stays as it is.

        Args:
            audio: A file or an array to play, in place of the device's input. `loop` repeats it and the `midi`.
            rate: An array's. Otherwise it is asked of the device, as `block` is for its period.
            device, input_device, midi_input: From `trimpot.devices()`. The default is JACK if it runs, and else the
                default sound card. "none" plays in silence.
            record: An automation file for the moves, or a `.dawproject`. `mode`, `thin` and `skip_unsupported` are as
                the command's flags.
            save: A preset to write at the end.
            editor: Opens the plugin's window.
            web, osc: True, a port or "HOST:PORT". `osc_from` names the only senders of OSC.
            layout, mackie, knob_mode, name, connect, sidechain, follow_transport: As the command's flags.
            set, automation, midi, mpe, bpm: These and the others are as in a call.

        In a chain, `record`, `save`, `layout` and `editor` are dicts from a plugin, or its place, to the above.
        """
        return Live(self._live_run(audio, rate, dict(options)), self._places())

    def restart(self) -> None:
        """Ends the worker processes, and with them any sound and any memory that a plugin has leaked. Settings stay."""
        self._own().run = None
        self._engine.restart()

    def close(self) -> None:
        """Ends the worker processes for good."""
        self._own().run = None
        self._engine.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()
