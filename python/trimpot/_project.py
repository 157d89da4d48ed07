"""Tracks that are rendered together."""

from __future__ import annotations

import contextlib
import json
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import TYPE_CHECKING, Any, Literal, overload

from . import _native
from ._audio import Audio, FilePath, scalar
from ._delivery import render_files
from ._errors import Error, InputError, UnknownParameter
from ._live import Live
from ._map import Errors, Finish, Prepared, map_takes, split_takes
from ._play import LiveOptions, run_of, take_live_options
from ._project_file import encoding_from, keywords_from, path_from, track_from
from ._project_job import TrackMaker
from ._request import EncodingOptions, MixOptions, check_keywords, job_of, rate_in, take_duration, texts_of
from ._tracks import Source, Time, Track, inserts_of, list_of
from ._verify import Verdict, verify

if TYPE_CHECKING:
    from typing_extensions import Self, Unpack

    class _Changes(MixOptions, total=False):
        set: Mapping[Any, Any] | None
        automation: Mapping[Any, Any] | None
        midi: Mapping[Any, Any] | None
        duration: float | None
        plot: FilePath | None

    class _FileChanges(_Changes, EncodingOptions, total=False):
        pass

    class _PlayChanges(LiveOptions, MixOptions, total=False):
        set: Mapping[Any, Any] | None
        automation: Mapping[Any, Any] | None
        midi: Mapping[Any, Any] | None


def _plain(thing: Any) -> Any:  # noqa: ANN401
    if hasattr(thing, "tolist"):
        return thing.tolist()
    raise InputError(f"{thing!r} is no part of a tempo or a signature. Give numbers, texts and lists", field="tempo")


def _plain_in_stage(thing: Any) -> Any:  # noqa: ANN401
    if isinstance(thing, Track):
        return thing.name
    if hasattr(thing, "tolist"):
        return thing.tolist()
    raise InputError(f"{thing!r} is no part of a scene or a control. Give numbers, texts, lists and dicts")


class Project:
    """Tracks that are mixed in one pass, with latency taken out on every path. `project["name"]` is a track.

    Args:
        tracks: In any order.
        master: The master's chain, or a whole `Track`.
        tempo: Beats a minute, or points such as `[(0, 120), ("32 beats", 140, "linear")]`.
        signature: Such as "3/4", or points such as `[("8 beats", "7/8")]`.
        rate: Of the mix, and of arrays that come without one. Otherwise the mix has the first audio's.
        scenes, controls: For `play`, as lists of dicts with the keys of a project file.
        options: For every render: `tail`, `block` and the like, as in a call of a plugin. They are kept in `.options`.
    """

    __slots__ = (
        "__weakref__",
        "_encoding",
        "_engine",
        "_passes",
        "_seconds",
        "_sidechain",
        "controls",
        "master",
        "options",
        "rate",
        "scenes",
        "signature",
        "tempo",
        "tracks",
    )

    def __init__(
        self,
        tracks: Iterable[Track],
        *,
        master: Track | Iterable[Any] = (),
        tempo: float | Sequence[Sequence[Any]] | None = None,
        signature: str | Sequence[tuple[Time, str]] | None = None,
        rate: int | None = None,
        scenes: Iterable[Mapping[str, Any]] = (),
        controls: Iterable[Mapping[str, Any]] = (),
        **options: Unpack[MixOptions],
    ) -> None:
        check_keywords(options, MixOptions)
        self.tracks: list[Track] = list_of(Track, "tracks", tracks)
        self.master = master if isinstance(master, Track) else Track(_native.master_name, chain=[master])
        self.tempo, self.signature, self.rate = tempo, signature, rate
        self.options: dict[str, Any] = dict(options)
        self.scenes, self.controls = list(scenes), list(controls)
        self._passes: list[Any] = []
        self._encoding: dict[str, Any] = {}
        self._seconds = 0.0
        self._sidechain: str | None = None
        self._engine = _native.Engine()

    def __getstate__(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in Project.__slots__ if name not in ("__weakref__", "_engine")}

    def __setstate__(self, state: dict[str, Any]) -> None:
        self.scenes, self.controls, self._passes, self._encoding = [], [], [], {}  # An older pickle lacks them.
        for name, value in state.items():
            setattr(self, name, value)
        self._engine = _native.Engine()

    def __getitem__(self, name: str) -> Track:
        for track in (*self.tracks, self.master):
            if track.name == name:
                return track
        names = ", ".join(repr(track.name) for track in (*self.tracks[:20], self.master))
        raise UnknownParameter(f"there is no track {name!r}. There are {names}", code="unknown-name")

    __iter__ = None  # Or Python would count through __getitem__.

    def __repr__(self) -> str:
        return f"<trimpot.Project of {', '.join(track.name for track in (*self.tracks, self.master))}>"

    def _job(
        self, given: dict[str, Any], stems: bool, to_files: bool = False
    ) -> tuple[_native.Project, TrackMaker, list[Track], float | None]:
        if self._engine.closed:
            raise InputError("this Project is closed. Make a new one")
        changes = {key: given.pop(key, None) for key in ("audio", "midi", "set", "automation")}
        plot, duration = given.pop("plot", None), take_duration(given)
        rate = rate_in(given.pop("rate", None), given, self.rate)
        options = self.options | given
        check_keywords(options, MixOptions)
        if duration is not None and any(options.get(key) is not None for key in ("from_", "to")):
            raise InputError("this project has a range, so it takes no duration. Give to in its place", field="to")
        if duration is not None and (
            to_files or any(options.get(key) is not None for key in ("loudness", "true_peak"))
        ):
            options["to"] = duration  # So that no more is measured or written.
        tracks = list_of(Track, "tracks", self.tracks)
        if len(tracks) > _native.most_tracks:
            raise InputError(f"a project holds up to {_native.most_tracks} tracks. Render it in parts", field="tracks")
        if not isinstance(self.master, Track):
            raise InputError("the master is a trimpot.Track. For its plugins, assign to master.chain", field="master")
        maker = TrackMaker([self.master, *tracks], rate, changes)
        made = [maker.track(self.master, True), *(maker.track(track, stems) for track in tracks)]
        maker.refuse_unused()
        seconds, sidechain = self._seconds if duration is None else duration, maker.source(self._sidechain, "")
        job = job_of(maker.settings, made, rate, options, seconds=seconds, sidechain=sidechain)
        if self.tempo is not None or self.signature is not None:
            job.set_tempo(
                json.dumps({"tracks": [], "tempo": scalar(self.tempo), "signature": self.signature}, default=_plain)
            )
        if self.scenes or self.controls or self._passes:
            stage = {"tracks": [], "scenes": self.scenes, "controls": self.controls, "passes": self._passes}
            job.set_stage(json.dumps(stage, default=_plain_in_stage))
        if plot is not None:
            job.plot_to(plot)
        return job, maker, tracks, duration

    def _take(self, given: dict[str, Any], stems: bool) -> Prepared:
        job, maker, _, duration = self._job(given, stems)
        return job, maker.arrays, duration

    def render(
        self, audio: Mapping[Any, Source] | None = None, rate: float | None = None, **options: Unpack[_Changes]
    ) -> tuple[Audio, int]:
        """Gives the mix and its rate, as `read` does. It writes none of the files that a project file names.

        Args:
            audio, midi: For this render alone, by track or name. Each takes the place of that track's own, clips too.
            set: Values for this render alone, by `Insert`, plugin or `(track, place)`.
            automation: More lanes, by the same or by track.
            duration, plot, tail, block: These and the other options are as in a call of a plugin.
        """
        return self._engine.render(*self._take({"audio": audio, "rate": rate, **options}, False))[:2]

    def stems(
        self, audio: Mapping[Any, Source] | None = None, rate: float | None = None, **options: Unpack[_Changes]
    ) -> tuple[dict[str, Audio], int]:
        """As `render`, but gives each track after its fader, by name and all of one length. The master's is the mix."""
        mix, mixed_at, stems, _ = self._engine.render(*self._take({"audio": audio, "rate": rate, **options}, True))
        return stems | {self.master.name: mix}, mixed_at

    def render_file(
        self,
        output: FilePath | Sequence[FilePath],
        audio: Mapping[Any, Source] | None = None,
        rate: float | None = None,
        **options: Unpack[_FileChanges],
    ) -> dict[str, Any]:
        """As `render`, but writes the mix to one or more files, as `Plugin.render_file` does."""
        given: dict[str, Any] = {"audio": audio, "rate": rate, **options}
        encoding = {key: given.pop(key) for key in given.keys() & EncodingOptions.__optional_keys__}
        job, maker, _, _ = self._job(given, False, to_files=True)
        if encoding.keys() & {"quality", "bitrate"}:
            encoding = {"quality": None, "bitrate": None} | encoding
        job.set_options(texts_of(self._encoding | encoding, EncodingOptions))
        return render_files(self._engine, job, maker.arrays, output)

    def verify(
        self,
        audio: Mapping[Any, Source] | None = None,
        rate: float | None = None,
        *,
        span: float | None = None,
        **options: Unpack[_Changes],
    ) -> Verdict:
        """Tells whether the mix that `render` gives with these arguments can be trusted, as `Plugin.verify` does."""
        if options.get("plot") is not None:
            raise InputError("verify writes no file. Leave out plot", field="plot")
        job, arrays, _ = self._take({"audio": audio, "rate": rate, **options}, False)
        return verify(job, arrays, span)

    @overload
    def map(
        self,
        audios: Iterable[Mapping[Any, Source]] | None = None,
        rate: float | None = None,
        *,
        workers: int | None = None,
        progress: bool = False,
        errors: Literal["raise"] = "raise",
        **options: Any,  # noqa: ANN401
    ) -> Iterator[tuple[Audio, int]]: ...

    @overload
    def map(
        self,
        audios: Iterable[Mapping[Any, Source]] | None = None,
        rate: float | None = None,
        *,
        workers: int | None = None,
        progress: bool = False,
        errors: Literal["return"],
        **options: Any,  # noqa: ANN401
    ) -> Iterator[tuple[Audio, int] | Error]: ...

    def map(
        self,
        audios: Iterable[Mapping[Any, Source]] | None = None,
        rate: float | None = None,
        *,
        workers: int | None = None,
        progress: bool = False,
        errors: Errors = "raise",
        **options: Any,  # noqa: ANN401
    ) -> Iterator[tuple[Audio, int] | Error]:
        """Gives what `render` would for each of many takes, as `Plugin.map` does. Do not change it meanwhile."""
        if isinstance(audios, Mapping):
            raise InputError('map takes a dict for each take, as in [{"voice": take} for take in takes]')
        if options.get("plot") is not None:
            raise InputError("map takes no plot, since each take would write over it", field="plot")

        def prepare(given: dict[str, Any]) -> tuple[Prepared, Finish[tuple[Audio, int]]]:
            return self._take(given, False), lambda mix, mixed_at, *_: (mix, mixed_at)

        takes = split_takes(audios, {"rate": rate, **options})
        return map_takes(self._engine, prepare, takes, workers, progress, errors)

    def play(
        self, audio: Mapping[Any, Source] | None = None, rate: float | None = None, **options: Unpack[_PlayChanges]
    ) -> Live:
        """Plays in real time, as `Plugin.play` does, at the device's rate. `rate` is that of arrays that have none.

        Tracks with no audio and no MIDI of their own take the device's. A plugin is named by its `Insert`, by itself or
        as `(track, place)`.
        """
        given: dict[str, Any] = {"audio": audio, "rate": rate, **options}
        own = take_live_options(given)
        job, maker, tracks, _ = self._job(given, False)
        places = {
            (number, place): ((track.name, place), (track, place), insert, insert.plugin)
            for number, track in enumerate([self.master, *tracks])
            for place, insert in enumerate(inserts_of(track.chain))
        }
        names = [track.name for track in (self.master, *tracks)]
        loaded = {slot: keys for slot, keys in places.items() if not keys[2].bypass}
        return Live(run_of(job, maker.arrays, loaded, own, is_project=True), places, names, list(loaded))

    def close(self) -> None:
        """Ends the worker processes for good. Its plugins stay open."""
        self._engine.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()


def open(path: FilePath, *, skip_unsupported: bool = False) -> Project:
    """Reads a .json, .dawproject, .rpp or .RfxChain into objects that can be changed before a render.

    What would be heard and cannot be played is an `InputError`; with `skip_unsupported` each is a warning.
    """
    with contextlib.closing(_native.Engine()) as engine:
        opened = engine.open_project(path, bool(skip_unsupported))
    read, stage = opened.fields(), json.loads(opened.stage())
    master, *tracks = map(track_from, read["tracks"])
    project = Project(tracks, master=master, **keywords_from(read))
    project.scenes, project.controls, project._passes = (stage.get(key, []) for key in ("scenes", "controls", "passes"))
    project._seconds, project._sidechain = read["seconds"], path_from(read["sidechain"]["path"])
    project._encoding = encoding_from(read)
    return project
