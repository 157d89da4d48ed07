"""Brings one plugin to one state in several ways, and notes where they do not sound alike."""

import random
import re
from dataclasses import dataclass, field

import soundfile
from corpus.likeness import Takes, difference, is_only_phase
from corpus.trial import PRESET_NAMES, RefusedError, settable
from support import files, midi

FRAMES = files.RATE // 2
FEWEST_SETTINGS, MOST_SETTINGS = 6, 24
MOST_DRAWS = 8
# Another format rounds a value in another way.
TOLERANCE, FORMAT_TOLERANCE = -60, -40
SELECTOR = re.compile(r"\b(type|algorithm)\b", re.IGNORECASE)
# These say nothing of why two renders might differ.
ROUTINE = re.compile(r"peaks at|is silent throughout| is mono|channels")


@dataclass
class Finding:
    """`kind` is "same", "phase", "refused", "warned" or "silent"."""

    build: str
    seed: int
    way: str
    kind: str
    detail: str = ""
    commands: list[list[str]] = field(default_factory=list)


def number_in(text):
    found = re.search(r"-?\d+(\.\d+)?", text)
    return float(found[0]) if found else text


def have_one_scale(one, other):
    numbers = (map(number_in, p["quarter_texts"]) for p in (one, other))
    return all(
        a == b or (isinstance(a, float) and isinstance(b, float) and abs(a - b) <= 0.02 * max(abs(a), abs(b)))
        for a, b in zip(*numbers, strict=False)
    )


class Build:
    """A plugin in one format."""

    def __init__(self, command, plugin):
        self.command, self.format = command, plugin["format"]
        self.label, self.location = f"{self.format}:{plugin['name']}", f"{plugin['path']}#{plugin['id']}"
        self.description = self.run("info", self.location, "--json").json
        usable = [p for p in settable(self.description) if "automatable" in p["flags"]]
        keys = [(p["name"], sum(q["name"] == p["name"] for q in usable[:at])) for at, p in enumerate(usable)]
        self.parameters = dict(zip(keys, usable, strict=True))

    def pair_with(self, model):
        """Files its parameters under the model's names where they have the same ids, and few of the same names."""
        if 2 * len(self.parameters.keys() & model.parameters.keys()) < len(model.parameters):
            by_id = {p["id"]: p for p in self.parameters.values()}
            self.parameters = {key: by_id[p["id"]] for key, p in model.parameters.items() if p["id"] in by_id}

    def run(self, *args, allowed=(0,)):
        result = self.command(*args, status=None)
        if result.status not in allowed:
            raise RefusedError((result.err.strip().splitlines() or [f"exit status {result.status}"])[-1])
        return result

    def stimulus(self):
        widths = [bus["channels"] for bus in self.description["buses"] if bus["direction"] == "input" and bus["main"]]
        options = ["-i", files.audio(files.noise(FRAMES, min(widths[0], 4)))] if widths and widths[0] else []
        if self.description["takes_notes"]:
            notes = [midi.on(0, 60, 100), midi.on(0, 64, 100), midi.off(16384, 60), midi.off(16384, 64)]
            options += ["--midi", midi.file(*notes, end=FRAMES)]
        return [*options, "--tail", 0 if options else FRAMES / files.RATE]


class Way(Takes):
    def __init__(self, build, options, preparation=()):
        super().__init__(self.take)
        self.build, self.options, self.warnings = build, options, set()
        self.rolled = Rolled(self)
        self.commands = [*preparation, ["render", "-p", build.location, *options, "-o", "out.wav"]]

    def take(self):
        for words in self.commands[:-1] if not self.made else ():
            self.note(self.build.run(*words))
        self.note(self.build.run(*self.commands[-1]))
        return soundfile.read(self.build.command.folder / "out.wav", always_2d=True)[0]

    def sounds(self):
        return abs(self.first(1)[0]).max() > 1e-5

    def note(self, result):
        self.warnings |= {line for line in re.findall("^warning: (.*)", result.err, re.M) if not ROUTINE.search(line)}


class Rolled(Takes):
    """The same way after long pre-rolls, each another. What runs freely, as an LFO does, is met in other phases."""

    def __init__(self, way):
        super().__init__(self.take)
        self.way = way

    def take(self):
        seconds = 3 + len(self.made) * 0.618034 % 1 * 3
        return Way(self.way.build, [*self.way.options, "--preroll", round(seconds, 4)]).take()


class Case:
    """One seeded state of a plugin, in each of its formats. Parameters are set in the plugin's own order."""

    def __init__(self, builds, seed):
        self.builds, self.seed = builds, seed
        self.stimulus = builds[0].stimulus()
        self.chance = random.Random(f"{builds[0].description['name']} {seed}")
        for build in builds[1:]:
            build.pair_with(builds[0])
        first = builds[0].parameters
        shared = [key for key in first if all(key in build.parameters for build in builds)] or list(first)
        count = min(len(shared), max(FEWEST_SETTINGS, min(len(shared) // 8, MOST_SETTINGS)))
        neighbours = self.audible_neighbours(shared, count)
        positions = self.drawn(self.chance.sample(shared, count // 2)) | neighbours
        self.positions = {key: positions[key] for key in shared if key in positions}

    def drawn(self, keys):
        steps = {key: self.builds[0].parameters[key]["steps"] for key in keys}
        quarters = (0.25, 0.5, 0.75)
        return {key: self.chance.randint(0, n) / n if n else self.chance.choice(quarters) for key, n in steps.items()}

    def audible_neighbours(self, keys, count):
        """A selector stands beside what depends on it. Most of a large synth is switched off, so it draws again."""
        build = self.builds[0]
        defaults = Way(build, self.stimulus)
        selectors = [at for at, (name, _) in enumerate(keys) if SELECTOR.search(name)] if self.seed % 2 else []
        for _ in range(MOST_DRAWS):
            start = min(self.chance.choice(selectors or range(len(keys) + 1)), len(keys) - count)
            positions = self.drawn(keys[start : start + count])
            way = Way(
                build,
                [*(f"--set=id:{build.parameters[k]['id']}=norm:{at}" for k, at in positions.items()), *self.stimulus],
            )
            try:
                if count == len(keys) or (way.sounds() and difference(defaults, way, FORMAT_TOLERANCE) is not None):
                    break
            except RefusedError:
                break
        return positions

    def values(self, build):
        """By id. Where a format has another scale, it is given the text that the first one displays."""
        values = {}
        for key, position in self.positions.items():
            if own := build.parameters.get(key):
                model = self.builds[0].parameters[key]
                is_alike = model["steps"] or have_one_scale(model, own)
                values[own["id"]] = f"norm:{position}" if is_alike else model["quarter_texts"][round(position * 4) - 1]
        return values

    def settings(self, build):
        return [f"--set=id:{number}={value}" for number, value in self.values(build).items()]

    def other_ways(self, build):
        settings, preset = self.settings(build), f"{self.seed}-{PRESET_NAMES[build.format]}"
        save = ["preset", "save", "-p", build.location, *settings, "--values", "-o", preset]
        rows = (f'0,id:{number},"{value}"' for number, value in self.values(build).items())
        lanes = files.lanes(*rows, name=f"{self.seed}-{build.format}.csv")
        return {
            "lane": Way(build, ["--automate", lanes, *self.stimulus]),
            "preset": Way(build, ["--preset", preset, *self.stimulus], [save]),
            # This shows a setting that was lost in both of the others.
            "set again": Way(build, ["--preset", preset, *settings, *self.stimulus]),
        }

    def compare(self, name, usual, other, tolerance):
        found = Finding(other.build.label, self.seed, name, "same", commands=usual.commands + other.commands)
        try:
            apart = difference(usual, other, tolerance)
            is_phase = apart is not None and is_only_phase(usual, other, usual.rolled)
        except RefusedError as refusal:
            found.kind, found.detail = "refused", str(refusal)
            return found
        if apart is not None:
            warnings = sorted(usual.warnings | other.warnings)
            found.kind = "phase" if is_phase else "warned" if warnings else "silent"
            found.detail = "; ".join([f"{apart:.0f} dB", *warnings])
        return found

    def verify(self, build):
        """With one value jumping, at a sample that lies on no grid."""
        moving = [build.parameters[key] for key in self.positions if key in build.parameters]
        rows = [f"10007smp,id:{p['id']},norm:0.4,step" for p in moving if not p["steps"]][-1:]
        lanes = ["--automate", files.lanes(*rows, name=f"{self.seed}-{build.format}-jump.csv")] if rows else []
        words = ["verify", "-p", build.location, *self.settings(build), *lanes, *self.stimulus]
        try:
            verdict = build.run(*words, "--json", allowed=(0, 1)).json
        except RefusedError as refusal:
            return [Finding(build.label, self.seed, "verify", "refused", str(refusal), [words])]
        warnings = [warning for warning in verdict["warnings"] if not ROUTINE.search(warning)]
        kind = "warned" if warnings else "silent"
        details = {
            answer["question"]: "; ".join([f"{answer['difference_db']} dB", answer["advice"], *warnings])
            for answer in verdict["answers"]
            if answer["fault"]
        }
        found = [Finding(build.label, self.seed, name, kind, detail, [words]) for name, detail in details.items()]
        return found or [Finding(build.label, self.seed, "verify", "same")]

    def findings(self, verifies):
        found, first = [], None
        for build in self.builds:
            usual = Way(build, [*self.settings(build), *self.stimulus])
            try:
                sounds = usual.sounds()
            except RefusedError as refusal:
                found.append(Finding(build.label, self.seed, "set", "refused", str(refusal), usual.commands))
                continue
            ways = [(name, usual, way, TOLERANCE) for name, way in self.other_ways(build).items() if self.positions]
            ways += [("format", first, usual, FORMAT_TOLERANCE)] if first else []
            compared = [self.compare(*way) for way in ways] + (self.verify(build) if verifies else [])
            # That two silences are alike shows nothing.
            found += [each for each in compared if sounds or each.kind != "same"]
            first = first or usual
        return found
