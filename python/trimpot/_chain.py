from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from ._errors import InputError
from ._live import Places
from ._performer import Readings
from ._plugin import Plugin
from ._renderer import Renderer
from ._request import Settings


class Chain(Renderer):
    """Plugins one after the other, each on a core of its own. Call it as you would a plugin.

    It follows later changes to their settings. MIDI goes to each that takes notes, and a sidechain to each that has
    one. Closing it leaves the plugins open. With no plugins, it passes audio on.
    """

    __slots__ = ("_plugins",)
    _is_chain = True

    def __init__(self, plugins: Iterable[Plugin]) -> None:
        super().__init__()
        self._plugins = tuple(plugins) if isinstance(plugins, Iterable) else ()
        if not isinstance(plugins, Iterable) or not all(isinstance(plugin, Plugin) for plugin in self._plugins):
            raise InputError("a chain is a list of plugins from trimpot.load")

    def __reduce__(self) -> tuple[Any, ...]:
        return Chain, (self._plugins,)

    def _all_settings(self) -> list[Settings]:
        return [plugin._settings for plugin in self._plugins]

    def _keep_readings(self, place: int, readings: Readings) -> None:
        self._plugins[place]._keep_readings(0, readings)

    def _places(self) -> Places:
        return {(0, place): (place, place - len(self), plugin) for place, plugin in enumerate(self)}

    def _shares(self, keyword: str, given: Any) -> Iterator[tuple[int, Any]]:  # noqa: ANN401
        if keyword in ("each_channel", "bypass", "mix") and not isinstance(given, Mapping):
            given = dict.fromkeys(range(len(self)), given)
        for key, share in given.items() if isinstance(given, Mapping) else [(None, given)]:
            places = [i for i, plugin in enumerate(self) if key is plugin or key in (i, i - len(self))]
            if not places:
                raise InputError(
                    f"{keyword} in a chain is a dict by plugin, or by place from 0 to {len(self) - 1}: {{0: ...}}",
                    field=keyword,
                )
            yield from ((place, share) for place in places)

    def __getitem__(self, place: int) -> Plugin:
        return self._plugins[place]

    def __iter__(self) -> Iterator[Plugin]:
        return iter(self._plugins)

    def __len__(self) -> int:
        return len(self._plugins)

    def __repr__(self) -> str:
        return f"<trimpot.Chain {' → '.join(plugin.name for plugin in self)}>"
