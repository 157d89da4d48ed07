"""Each Python host, used as its own manual advises. All take values as places in the parameter's travel, from 0 to 1.

A method does what needs doing only once, and gives the work that is timed.
"""

import functools
import importlib
import sys
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np
from harness import BUILD, RATE
from numpy.typing import NDArray

sys.path.insert(0, str(BUILD / "python"))
trimpot, pedalboard, dawdreamer, minihost = map(
    importlib.import_module, ("trimpot", "pedalboard", "dawdreamer", "minihost")
)

Audio: TypeAlias = NDArray[np.float32]
Work: TypeAlias = Callable[[], Audio]
BLOCK = 512


@dataclass(frozen=True)
class Subject:
    """A plugin, and one of its parameters, whose range is even."""

    path: str
    channels: int
    parameter: str
    low: float
    high: float


class Host:
    name: str
    jumps_by: str

    def __init__(self, subject: Subject) -> None:
        self.subject = subject

    def taker(self, audio: Audio) -> Callable[[float], Audio]:
        """Renders from a reset, with a value."""
        raise NotImplementedError

    def still(self, audio: Audio) -> Work:
        take = self.taker(audio)
        return lambda: take(0.6)

    def moving(self, audio: Audio, travel: NDArray[Any], spacing: int) -> Work:
        raise NotImplementedError

    def jump(self, audio: Audio, place: int) -> Audio:
        """From the middle of the travel to its top, in the host's usual blocks."""
        raise NotImplementedError


class Trimpot(Host):
    jumps_by = "a point"

    def __init__(self, subject: Subject, **options: float) -> None:
        super().__init__(subject)
        self.name = "trimpot" + "".join(f" {key}={value}" for key, value in options.items())
        self.plugin, self.options = trimpot.load(subject.path), {"tail": 0, **options}

    def render(self, audio: Audio, **keywords: object) -> Audio:
        output: Audio = self.plugin(audio, RATE, **keywords, **self.options)
        return output

    def displayed(self, travel: Any) -> Any:  # noqa: ANN401
        return self.subject.low + travel * (self.subject.high - self.subject.low)

    def taker(self, audio: Audio) -> Callable[[float], Audio]:
        return lambda value: self.render(audio, set={self.subject.parameter: self.displayed(value)})

    def moving(self, audio: Audio, travel: NDArray[Any], spacing: int) -> Work:
        lane = trimpot.Sampled(self.displayed(travel), RATE / spacing)
        return lambda: self.render(audio, automation={self.subject.parameter: lane})

    def jump(self, audio: Audio, place: int) -> Audio:
        return self.render(
            audio, automation={self.subject.parameter: [(0, "norm:0.5"), (place / RATE, "norm:1", "step")]}
        )


class Pedalboard(Host):
    """It has no automation; its manual sets a value before each chunk. `raw_value` is the quickest way to."""

    name, jumps_by = "pedalboard", f"a loop over chunks of {BLOCK}"

    def __init__(self, subject: Subject) -> None:
        super().__init__(subject)
        self.plugin = pedalboard.load_plugin(subject.path)
        self.parameter = next(each for each in self.plugin.parameters.values() if each.name == subject.parameter)

    def taker(self, audio: Audio) -> Callable[[float], Audio]:
        def take(value: float) -> Audio:
            self.parameter.raw_value = value
            return np.asarray(self.plugin(audio, RATE))

        return take

    def moving(self, audio: Audio, travel: NDArray[Any], spacing: int) -> Work:
        def work() -> Audio:
            self.plugin.reset()
            output, written = np.zeros_like(audio), 0
            for start, value in zip(range(0, audio.shape[1], spacing), travel.tolist(), strict=True):
                self.parameter.raw_value = value
                piece = self.plugin(audio[:, start : start + spacing], RATE, reset=False)
                output[:, written : written + piece.shape[1]] = piece  # Shorter at first, by any latency.
                written += piece.shape[1]
            return output

        return work

    def jump(self, audio: Audio, place: int) -> Audio:
        return self.moving(audio, np.where(np.arange(0, audio.shape[1], BLOCK) < place, 0.5, 1), BLOCK)()


class DawDreamer(Host):
    """It reads automation once a block, so a finer grid needs a smaller block."""

    name, jumps_by = "DawDreamer", f"`set_automation`, blocks of {BLOCK}"

    def __init__(self, subject: Subject) -> None:
        super().__init__(subject)
        self.engines: list[Any] = []

    def graph(self, audio: Audio, block: int) -> tuple[Any, int, Work]:
        engine = dawdreamer.RenderEngine(RATE, block)
        self.engines.append(engine)
        plugin = engine.make_plugin_processor("plugin", self.subject.path)
        (index,) = (p["index"] for p in plugin.get_parameters_description() if p["name"] == self.subject.parameter)
        keyed = np.pad(audio, [(0, plugin.get_num_input_channels() - len(audio)), (0, 0)])
        engine.load_graph([(engine.make_playback_processor("input", keyed), []), (plugin, ["input"])])

        def render() -> Audio:
            engine.render(audio.shape[1] / RATE)
            return np.asarray(engine.get_audio())

        return plugin, index, render

    def taker(self, audio: Audio) -> Callable[[float], Audio]:
        plugin, index, render = self.graph(audio, BLOCK)

        def take(value: float) -> Audio:
            plugin.set_parameter(index, value)
            return render()

        return take

    def automated(self, audio: Audio, each_sample: NDArray[Any], block: int) -> Work:
        plugin, index, render = self.graph(audio, block)
        values = each_sample.astype(np.float32)

        def work() -> Audio:
            plugin.set_automation(index, values)
            return render()

        return work

    def moving(self, audio: Audio, travel: NDArray[Any], spacing: int) -> Work:
        return self.automated(audio, np.repeat(travel, spacing), spacing)

    def jump(self, audio: Audio, place: int) -> Audio:
        return self.automated(audio, np.where(np.arange(audio.shape[1]) < place, 0.5, 1), BLOCK)()


class Minihost(Host):
    """With its largest usual block, since `process_audio` loops over blocks in Python."""

    name, jumps_by = "minihost", "`param_changes`"

    def __init__(self, subject: Subject) -> None:
        super().__init__(subject)
        self.plugin = minihost.Plugin(subject.path, RATE, 8192, subject.channels, subject.channels)
        self.index = self.plugin.find_param(subject.parameter)

    def render(self, audio: Audio, changes: list[tuple[int, int, float]] | None = None) -> Audio:
        self.plugin.reset()
        return np.asarray(minihost.process_audio(self.plugin, audio, block_size=8192, param_changes=changes))

    def taker(self, audio: Audio) -> Callable[[float], Audio]:
        def take(value: float) -> Audio:
            self.plugin.set_param(self.index, value)
            return self.render(audio)

        return take

    def moving(self, audio: Audio, travel: NDArray[Any], spacing: int) -> Work:
        changes = [(spacing * step, self.index, value) for step, value in enumerate(travel.tolist())]
        return lambda: self.render(audio, changes)

    def jump(self, audio: Audio, place: int) -> Audio:
        return self.render(audio, [(0, self.index, 0.5), (place, self.index, 1.0)])


@functools.cache
def peers(subject: Subject) -> list[Host]:
    """They are kept to the end: they share the plugin's module, and one that unloads it crashes the others."""
    return [Pedalboard(subject), DawDreamer(subject), Minihost(subject)]
