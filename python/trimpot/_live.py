"""A run that is playing, as `play` gives it."""

from __future__ import annotations

import atexit
import html
import json
import os
import threading
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, TypeAlias

from . import _native
from ._errors import InputError, warn
from ._midi import bytes_of
from ._timeline import Value, settings_of, text_of

if TYPE_CHECKING:
    from typing_extensions import Self

Slot: TypeAlias = tuple[int, int]
"""A track's number, with the master as 0, and a place in its chain."""
Places: TypeAlias = Mapping[Slot, tuple[Any, ...]]
"""What a user may call each plugin of a run. The first is what it is reported as."""
_Reply: TypeAlias = tuple[float, int, list[tuple[Slot, str, str, float, float]], list[float], dict[str, Any]]


def slots_of(places: Places, key: object, keyword: str) -> list[Slot]:
    """Those that `key` names. None names the only one."""
    slots = [slot for slot, names in places.items() if key in names or (key is None and len(places) == 1)]
    if slots:
        return slots
    known = ", ".join(repr(names[0]) for names in list(places.values())[:12]) or "none"
    cause = f"this run has {len(places)} plugins" if key is None else f"{key!r} is no plugin of this run"
    way = "Give" if keyword == "plugin" else "Give a dict by"
    raise InputError(f"{keyword}: {cause}. {way} a plugin or its place: {known}", field=keyword)


@dataclass(frozen=True)
class Reading:
    """A parameter's value at one time of a run.

    Attributes:
        plugin: Its place in a chain, or `(track, place)` in a project. For a track's own control, its name.
        text: As the plugin displays it.
        normalized: From 0 to 1.
        time: Seconds from the start of the run.
    """

    plugin: Any
    name: str
    text: str
    normalized: float
    time: float


class Live:
    """Plugins that play in real time, in a process of their own, until `close`. Any thread may use it.

    A crash or the loss of the device is raised by the next call, or at the end of the `with` block.

    Attributes:
        device, rate, period: What it plays on.
        url, osc: The addresses of its surfaces, or None.
    """

    device: str
    rate: int
    period: int
    url: str | None
    osc: str | None

    def __init__(
        self, run: _native.Run, places: Places, tracks: Sequence[str] = (), loaded: Sequence[Slot] | None = None
    ) -> None:
        self._run, self._places, self._tracks = run, places, list(tracks)
        self._loaded = list(places if loaded is None else loaded)
        self._has_window = False
        self._failures: list[Exception] = []
        self._process = os.getpid()
        self._begun, self._ended = threading.Event(), threading.Event()
        self._has_played = False
        atexit.register(self._close_at_exit)
        try:
            threading.Thread(target=self._supervise, name="trimpot live", daemon=True).start()
            self._begun.wait()
            if self._has_played:
                self._pass_on_warnings()
            else:
                self.wait()
        except BaseException:
            run.abandon()
            raise

    def _note_start(self, device: str, rate: int, period: int, url: str, osc: str, has_window: bool) -> None:
        self.device, self.rate, self.period, self.url, self.osc = device, rate, period, url or None, osc or None
        self._has_window, self._has_played = has_window, True
        self._begun.set()

    def _supervise(self) -> None:
        try:
            self._finish(*self._run.run(self._note_start))
        except Exception as error:
            self._failures.append(error)
        finally:
            atexit.unregister(self._close_at_exit)
            self._ended.set()
            self._begun.set()

    def _finish(self, state: bytes, changes: list[tuple[str, str, str]], state_has_changed: bool) -> None:
        """Called on the supervising thread, once the run has ended well."""

    def _close_at_exit(self) -> None:
        if self._process == os.getpid():
            self.close()

    def _require_own(self) -> None:
        if self._process != os.getpid():
            raise InputError("this run belongs to the process that started it. Start another in the forked one")

    def _pass_on_warnings(self) -> None:
        for warning in self._run.take_warnings():
            warn(*warning)

    def _ask(self, command: Callable[..., _Reply | None], *arguments: object, **fields: object) -> _Reply:
        self._require_own()
        reply = command(*arguments, **fields)
        if reply is None:
            self.wait()
            raise InputError("this run has ended. Start another")
        self._pass_on_warnings()
        return reply

    def _readings(self, reply: _Reply) -> list[Reading]:
        return [
            Reading(self._tracks[slot[0]] if slot[1] < 0 else self._places[slot][0], name, text, normalized, time)
            for slot, name, text, normalized, time in reply[2]
        ]

    def _track_number(self, track: object) -> int:
        name = str(getattr(track, "name", track))
        if name not in self._tracks:
            known = ", ".join(map(repr, self._tracks[:12])) or "none: it plays no project"
            raise InputError(f"there is no track {name!r}. This run has {known}", code="unknown-name", field="track")
        return self._tracks.index(name)

    def _owners(self, plugin: object, track: object) -> list[tuple[int, int | None, bool]]:
        """Each is a track, a place in its chain or None, and whether a plugin's own "bypass" comes first."""
        if track is None:
            among = self._places if plugin is not None else {slot: self._places[slot] for slot in self._loaded}
            return [(*slot, True) for slot in slots_of(among, plugin, "plugin")]
        number = self._track_number(track)
        if plugin is None:
            return [(number, None, False)]
        own = {slot: (slot[1], *names) for slot, names in self._places.items() if slot[0] == number}
        return [(*slot, False) for slot in slots_of(own, plugin, "plugin")]

    def set(
        self,
        name: str | Mapping[str, Value] | None = None,
        value: Value | None = None,
        /,
        *,
        plugin: object = None,
        track: Any = None,  # noqa: ANN401
        **values: Value,
    ) -> float:
        """Sets values as `Plugin.set` does, for this run alone, and gives the run's time.

        They are heard together from the next period on, and replace their automation to the end of the run. Where there
        are several plugins, `plugin` is one of them or its place. A `track` has "gain", "pan", "mute", "solo" and
        "send:TRACK", and each of its plugins has "bypass" and "mix" beside its parameters.
        """
        if track is not None and (not self._tracks or (name is None and not values)):
            values["track"], track = track, None  # It is a plugin's parameter.
        given: Any = {name: value} if isinstance(name, str) else name or {}
        settings = settings_of(given) + settings_of(values)
        times = [self._ask(self._run.set, target=each, settings=settings)[0] for each in self._owners(plugin, track)]
        return times[0]

    def get(self, name: str, /, *, plugin: object = None, track: object = None) -> Reading:
        """A parameter as it now stands. That is also how to read a plugin's own meters."""
        return self._readings(self._ask(self._run.get, target=self._owners(plugin, track)[0], settings=[(name, "")]))[0]

    def scene(self, name: str) -> float:
        """Calls a scene, and gives the run's time."""
        return self._ask(self._run.call_scene, text=str(name))[0]

    def store_scene(self, name: str, program: int | None = None) -> None:
        """Keeps all values as a scene, which that MIDI program change calls too. It replaces one of that name."""
        self._ask(self._run.store_scene, text=str(name), numbers=[] if program is None else [float(program)])

    def play(self) -> None:
        """Has the transport roll on from where it stands."""
        self._ask(self._run.roll, numbers=[1.0])

    def stop(self) -> None:
        """Stops the transport. Tails ring on, and the ports are still heard."""
        self._ask(self._run.roll, numbers=[0.0])

    def seek(self, time: float | str) -> None:
        """Goes to that many seconds of the song, or to a time such as "8 beats"."""
        self._ask(self._run.seek, text=text_of("time", time))

    def loop(self, start: float | str | bool = True, end: float | str | None = None) -> None:
        """Loops from `start` to `end`. `loop()` takes the last ones, at first the whole song; `loop(False)` ends it."""
        ends = ["" if each is None or isinstance(each, bool) else text_of("time", each) for each in (start, end)]
        self._ask(self._run.loop, settings=[(ends[0], ends[1])], numbers=[float(start is not False)])

    def save(self) -> str:
        """Saves now what `save=` would at the end, and says where."""
        return str(self._ask(self._run.save)[4]["saved"])

    def note(self, key: int, duration: float | None = None, velocity: int = 100, channel: int = 1) -> None:
        """Starts a note, and returns at once. With no duration in seconds, it is held until `release`."""
        self._ask(self._run.note, key, 1.0 if duration is None else duration, velocity, channel, duration is None)

    def release(self, key: int, channel: int = 1) -> None:
        """Ends a note."""
        if not (0 <= key <= 127 and 1 <= channel <= 16):
            raise InputError(f"there is no key {key} on channel {channel}. Keys go from 0 to 127, channels 1 to 16")
        self.send([0x80 + channel - 1, key, 0])

    def send(self, message: Iterable[int] | Any) -> None:  # noqa: ANN401
        """Sends one MIDI message: its bytes, or a message of mido's."""
        try:
            raw = bytes_of(message)
        except (TypeError, ValueError):
            raise InputError(f"{message!r} is no MIDI message. Give its bytes, such as [0xB0, 1, 64]") from None
        self._ask(self._run.send, midi=([(0, raw, 0)], ()))

    def peaks(self, track: object = None) -> list[float]:
        """The highest level of each output, or of a track's two sides, since the last call. Full scale is 1."""
        return self._ask(self._run.peaks, target=None if track is None else (self._track_number(track),))[3]

    def edits(self) -> list[Reading]:
        """What the plugins have changed themselves since the last call, in their windows for one, oldest first."""
        return self._readings(self._ask(self._run.edits))

    @property
    def time(self) -> float:
        """Seconds played so far. A recording counts on this clock."""
        return self._ask(self._run.status)[0]

    @property
    def position(self) -> float:
        """Where in the song the transport is, in seconds."""
        return float(self._ask(self._run.status)[4]["position"])

    @property
    def rolling(self) -> bool:
        """Whether the transport moves."""
        return bool(self._ask(self._run.status)[4]["rolls"])

    @property
    def scenes(self) -> list[str]:
        """Their names."""
        return list(self._ask(self._run.status)[4]["scenes"])

    @property
    def latency(self) -> int:
        """Of the plugins, in samples."""
        return self._ask(self._run.status)[1]

    @property
    def playing(self) -> bool:
        """False once it has ended, for whatever reason."""
        return not self._ended.is_set()

    def wait(self, seconds: float | None = None) -> bool:
        """Waits for the run to end, or for that long. True if it has ended; raises what ended it, if that failed."""
        self._require_own()
        has_ended = self._ended.wait(seconds)
        self._pass_on_warnings()
        if has_ended and self._failures:
            raise self._failures.pop()
        return has_ended

    def close(self) -> None:
        """Stops, and returns once the files are saved. Ctrl-C meanwhile ends a run whose plugin hangs."""
        self._require_own()
        self._run.stop()
        try:
            self.wait()
        except KeyboardInterrupt:
            self._run.abandon()
            raise

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def __repr__(self) -> str:
        where = f"on {self.device}{f', at {self.url}' if self.url else ''}" if self.playing else "that has ended"
        return f"<trimpot.{type(self).__name__} {where}>"

    def _repr_html_(self) -> str | None:
        if not (self.url and self.playing):
            return None
        return f'<a href="{html.escape(self.url)}" target="_blank">Open the controls</a>'


def devices() -> list[dict[str, Any]]:
    """The audio devices and the MIDI inputs, as `trimpot devices --json` lists them."""
    found: list[dict[str, Any]] = json.loads(_native.devices())
    return found
