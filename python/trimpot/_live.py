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
from ._timeline import Value, settings_of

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
        plugin: Its place in a chain, or `(track, place)` in a project.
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
        return [Reading(self._places[slot][0], *rest) for slot, *rest in reply[2]]  # type: ignore[arg-type]

    def set(
        self,
        name: str | Mapping[str, Value] | None = None,
        value: Value | None = None,
        /,
        *,
        plugin: object = None,
        **values: Value,
    ) -> float:
        """Sets values as `Plugin.set` does, for this run alone, and gives the run's time.

        They are heard together from the next period on, and replace their automation to the end of the run. Where there
        are several plugins, `plugin` is one of them or its place.
        """
        given: Any = {name: value} if isinstance(name, str) else name or {}
        settings = settings_of(given) + settings_of(values)
        slots = slots_of(self._places, plugin, "plugin")
        times = [self._ask(self._run.set, slot=slot, settings=settings)[0] for slot in slots]
        return times[0]

    def get(self, name: str, /, *, plugin: object = None) -> Reading:
        """A parameter as it now stands. That is also how to read a plugin's own meters."""
        slot = slots_of(self._places, plugin, "plugin")[0]
        return self._readings(self._ask(self._run.get, slot=slot, settings=[(name, "")]))[0]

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

    def peaks(self) -> list[float]:
        """The highest level of each output channel since the last call, where 1 is full scale."""
        return self._ask(self._run.peaks)[3]

    def edits(self) -> list[Reading]:
        """What the plugins have changed themselves since the last call, in their windows for one, oldest first."""
        return self._readings(self._ask(self._run.edits))

    @property
    def time(self) -> float:
        """Seconds played so far. A recording counts on this clock."""
        return self._ask(self._run.status)[0]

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
