"""A plugin's window, as `Plugin.edit` opens it."""

from __future__ import annotations

import shlex
import sys
from typing import TYPE_CHECKING

from . import _native
from ._errors import Error, warn
from ._live import Live, Places

if TYPE_CHECKING:
    from ._plugin import Plugin


class Editor(Live):
    """An open window, or the web surface in its place. When it closes, the plugin takes its state.

    Attributes:
        changes: Once it has closed, the parameters that were changed, in the form that `set` takes.
    """

    def __init__(self, run: _native.Run, places: Places, plugin: Plugin, is_awaited: bool) -> None:
        self.changes: dict[str, str] = {}
        self._plugin, self._opened_with, self._is_awaited = plugin, plugin._settings, is_awaited
        super().__init__(run, places)

    def _announce(self) -> None:
        if not self._has_window:
            interrupt = "Interrupt the kernel" if "ipykernel" in sys.modules else "Press Ctrl-C"
            how = interrupt if self._is_awaited else "Call close()"
            print(f"Edit {self._plugin.name} at {self.url}\n{how} when you are done.", flush=True)

    def _supervise(self) -> None:
        super()._supervise()
        if self._has_played and not self._is_awaited and self._failures:  # Perhaps nobody will ever ask.
            failure = self._failures[0]
            warn(f"the edit has ended, and its changes are lost: {failure}", getattr(failure, "code", Error.code))

    def _finish(self, state: bytes, changes: list[tuple[str, str, str]], state_has_changed: bool) -> None:
        self.changes = {name: value for name, value, _ in changes}
        for name, value, shown in changes:
            print(f"--set {shlex.quote(f'{name}={value}')}{'' if shown == value else f'  # {shown}'}", flush=True)
        if not changes and not state_has_changed:
            return
        was_set = self._plugin._settings is not self._opened_with
        self._plugin.state = state
        if was_set:
            warn(
                f"{self._plugin.name} was changed while its window was open. The window's state replaces that",
                "setting-replaced",
            )
