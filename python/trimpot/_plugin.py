import contextlib
import dataclasses
import json
import os
from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any

from numpy.typing import ArrayLike

from . import _native
from ._audio import FilePath
from ._editor import Editor
from ._errors import InputError, warn
from ._live import Places
from ._parameters import Parameter, Parameters
from ._performer import Readings
from ._play import EditOptions
from ._renderer import Renderer
from ._request import Settings, check_keywords, settings_for
from ._timeline import Value, settings_of

if TYPE_CHECKING:
    from typing_extensions import Unpack


class Plugin(Renderer):
    """A plugin with its settings, from `load`. Call it to render.

    Any thread may use it, and calls from several run side by side. It pickles as its path, state and settings. A
    change that raises changes nothing.
    """

    __slots__ = ("_facts", "_readings", "_settings", "_shown")

    def __init__(self, settings: Settings, facts: dict[str, str]) -> None:
        super().__init__()
        self._settings, self._facts = settings, facts
        self._shown: tuple[Settings, _native.Description, Parameters] | None = None
        self._readings: Readings = []

    def __reduce__(self) -> tuple[Any, ...]:
        return Plugin, (self._settings, self._facts)

    if not TYPE_CHECKING:  # A checker would take it for leave to set any attribute.

        def __setattr__(self, name: str, value: object) -> None:
            try:
                object.__setattr__(self, name, value)
            except AttributeError:
                if hasattr(type(self), name):
                    raise
                shown = repr(value) if isinstance(value, str | int | float) else "..."
                raise AttributeError(f"a parameter is not an attribute. Write plugin.set({name}={shown})") from None

    def _all_settings(self) -> list[Settings]:
        return [self._settings]

    def _keep_readings(self, place: int, readings: Readings) -> None:
        if readings != self._readings:
            self._readings, self._shown = readings, None

    def _places(self) -> Places:
        return {(0, 0): (0, self)}

    def _shares(self, keyword: str, given: Any) -> Iterable[tuple[int, Any]]:  # noqa: ANN401
        return [(0, given)]

    @property
    def name(self) -> str:
        """What the plugin calls itself."""
        return self._facts["name"]

    @property
    def format(self) -> str:
        """One of "vst3", "clap" and "lv2"."""
        return self._facts["format"]

    @property
    def path(self) -> str:
        """`PATH#ID`, by which `load`, a job and the command find this very plugin."""
        return os.fsdecode(self._settings.location)

    def _show(self) -> tuple[Settings, _native.Description, Parameters]:
        self._require_open()
        own, shown = self._settings, self._shown
        if not shown or shown[0] is not own:
            revision = own.revision
            description, _, said = self._engine.adjust(own.job(), [], revision, revision, True, self._readings)
            shown = self._shown = own, description, Parameters(description)
            for message in said:
                warn(*message)
        return shown

    @property
    def parameters(self) -> Parameters:
        """Each parameter as it now stands, with its range and its choices."""
        return self._show()[2]

    @property
    def info(self) -> dict[str, Any]:
        """What `trimpot info --json` tells: vendor, version, latency, buses, programs and more."""
        facts: dict[str, Any] = json.loads(self._show()[1].json())
        return facts

    def __getitem__(self, name: str) -> Parameter:
        return self.parameters[name]

    def __setitem__(self, name: str, value: Value) -> None:
        self.set(name, value)

    __iter__ = None  # Or Python would count through __getitem__.

    def set(
        self, name: str | Mapping[str, Value] | None = None, value: Value | None = None, /, **values: Value
    ) -> None:
        """Sets values for all later calls: `set("Threshold", "-12 dB")`, `set(ratio=8)` or `set({"Mode": "Saw"})`.

        A value is what the plugin would display, as a text or a number, or "norm:0.25", or "plain:440", or "step:2".
        """
        given: Any = {name: value} if isinstance(name, str) else name or {}
        settings = settings_for(self._settings.location, given) + settings_of(values)
        with self._own().changing:
            self._change(self._settings, settings)

    def _change(
        self, base: Settings, settings: list[tuple[str, str]], preset_name: str = "", is_state: bool = False
    ) -> _native.Description:
        """Keeps `base` and `settings` if the plugin accepts them."""
        self._require_open()
        revision = self._settings.revision + 1
        before = base.revision if base is self._settings else -1
        description, resolved, said = self._engine.adjust(base.job(preset_name), settings, before, revision, False, [])
        values = dict(base.values)
        for key, value in resolved:
            values.pop(key, None)
            if value is None:  # A new setting has put an end to it.
                values.pop(f"id:{key}", None)
            else:
                values[key] = value, revision
        started = base.started if base is self._settings else revision
        self._settings = dataclasses.replace(base, values=values, revision=revision, started=started)
        for text, code, field in said:
            if not (is_state and code == "preset-changed-nothing"):  # Going back to the defaults is no mistake.
                warn(text, code, field)
        return description

    def _start_from(self, preset: bytes, name: str, program: str = "", is_state: bool = False) -> None:
        with self._own().changing:
            self._change(
                dataclasses.replace(self._settings, preset=preset, program=program, values={}), [], name, is_state
            )

    @property
    def state(self) -> bytes:
        """All that is set, as the bytes of a preset. Assigning to it replaces what was set before."""
        self._require_open()
        return self._engine.save(self._settings.job())

    @state.setter
    def state(self, preset: bytes) -> None:
        if not isinstance(preset, bytes | bytearray | memoryview) or not preset:
            raise InputError("a state is the bytes that .state gave. For a file, use load_preset")
        self._start_from(bytes(preset), "the state", is_state=True)

    def load_preset(self, path: FilePath, program: str = "") -> None:
        """Replaces what was set before with a preset of any kind. `program` chooses a sound in a bank or a library."""
        self._start_from(_preset_in(path), os.fspath(path), program)

    def load_program(self, name: str) -> None:
        """Replaces what was set before with a factory program. `info["programs"]` lists them."""
        self._start_from(b"", "", name)

    def save_preset(self, path: FilePath) -> None:
        """Writes `state` to a file. For a plugin that saves no state, it holds the parameters' values."""
        _native.write_preset(path, self.state)

    def edit(
        self,
        audio: ArrayLike | FilePath | None = None,
        rate: float | None = None,
        *,
        wait: bool = True,
        **options: "Unpack[EditOptions]",
    ) -> Editor:
        """Opens the plugin's window. When that closes, this object takes its state, and the changes are printed.

        It needs no audio device. With no display, or for a plugin with no window, it prints the address of the web
        surface. Ctrl-C ends the edit and keeps it.

        Args:
            audio, midi: Looped through the plugin while it is edited.
            wait: With False it returns at once. The result has `wait`, `close` and all else of a run.
            web: Use the web surface in place of the window.
            rate, device, input_device, midi_input, block, bpm, knob_mode: As in `play`.
        """
        check_keywords(options, EditOptions)
        run = self._live_run(audio, rate, dict(options))
        run.make_edit()
        editor = Editor(run, self._places(), self, wait)
        if wait:
            with editor, contextlib.suppress(KeyboardInterrupt):
                editor._announce()
                editor.wait()
        else:
            editor._announce()
        return editor

    def __repr__(self) -> str:
        return f"<trimpot.Plugin {self.name} ({self.format}){', closed' if self._engine.closed else ''}>"

    def __str__(self) -> str:
        return repr(self) if self._engine.closed else self._show()[1].text().rstrip("\n")

    def _repr_html_(self) -> str | None:
        return None if self._engine.closed else self.parameters._repr_html_()


def _preset_in(path: FilePath) -> bytes:
    if preset := _native.read_preset(path):
        return preset
    raise InputError(f"{path}: the file is empty. Save the preset again, or fetch another copy")


def load(
    plugin: FilePath,
    /,
    *,
    preset: FilePath | None = None,
    program: str = "",
    reuse: bool = False,
    timeout: float = _native.usual_timeout,
    load_wait: float = 0,
    quiet: bool = False,
    **values: Value,
) -> Plugin:
    """Loads a plugin in a worker process.

    Args:
        plugin: A path, `PATH#NAME`, or an installed plugin's name after an optional `vst3:`, `clap:` or `lv2:`.
        preset: A preset file of any kind to start from. "raw:FILE" hands over the file as the plugin's state.
        program: A factory program to start from, as "Name" or "Folder/Name"; or a sound in `preset`.
        reuse: Keep one instance from call to call, reset and restored, in place of a new one for each. It is quicker
            for a plugin that loads slowly, but one that does not clear itself lets a call colour the next.
        timeout: Seconds that the plugin may go without progress.
        load_wait: Seconds to give a plugin that loads in the background without saying so.
        quiet: Discard what the plugin prints.
        values: Parameters to set, such as `ratio=8`. Letter case, spaces and punctuation in names do not matter.
    """
    start = b"" if preset is None else _preset_in(preset)
    patience = float(timeout), float(load_wait)
    loaded = Plugin(Settings(os.fsencode(plugin), bool(reuse), *patience, start, program, quiet=bool(quiet)), {})
    try:
        description = loaded._change(loaded._settings, settings_of(values), os.fspath(preset or ""))
    except BaseException:
        loaded.close()
        raise
    facts = json.loads(description.json())
    loaded._facts = {key: facts[key] for key in ("name", "format")}
    loaded._settings = dataclasses.replace(loaded._settings, location=description.location())
    return loaded


def scan(*folders: FilePath) -> list[dict[str, str]]:
    """The installed plugins, or those in `folders`, as `trimpot scan --json` lists them."""
    found: list[dict[str, str]] = json.loads(_native.Engine().scan(list(folders)))
    return found
