"""What a user would do with one plugin. Each step gives its failures, as lines of text."""

import random
from collections import Counter

import numpy as np
from support import files, midi
from support.checks import OF_PARAMETERS

VALUES, LANES = 12, 3
PRESET_NAMES = {"vst3": "saved.vstpreset", "clap": "saved.clap-preset", "lv2": "saved.lv2"}


class RefusedError(Exception):
    pass


def settable(description):
    """The parameters that a user would set."""
    apart = {"read-only", "hidden", "program-change", "bypass"}
    receivers = {mapping["parameter"] for mapping in description["midi_mappings"]}
    parameters = [p for p in description["parameters"] if not apart & set(p["flags"])]
    return [p for p in parameters if p["id"] not in receivers or "automatable" in p["flags"]]


class Trial:
    def __init__(self, command, plugin):
        self.command = command
        self.plugin = f"{plugin['path']}#{plugin['id']}"
        self.random = random.Random(plugin["name"])
        self.description = None
        self.sample = []
        self.wanted = {}
        self.counts = Counter()

    def run(self, *args, allowed=(0,)):
        result = self.command(*args, status=None)
        if result.status not in allowed:
            raise RefusedError(result.err.strip().splitlines()[-1])
        return result

    def shown(self, *args):
        return {p["id"]: p["text"] for p in self.run("info", self.plugin, *args, "--json").json["parameters"]}

    def misread(self, shown):
        pairs = ((p["name"], self.wanted[p["id"]], shown[p["id"]]) for p in self.sample if p["id"] in shown)
        return [f'{name}: "{wanted}" came back as "{held}"' for name, wanted, held in pairs if wanted != held]

    def settings(self):
        return [f"--set=id:{p['id']}=norm:{p['position']}" for p in self.sample]

    def info(self):
        self.description = self.run("info", self.plugin, "--json").json
        self.run("info", self.plugin)
        candidates = settable(self.description)
        self.sample = self.random.sample(candidates, min(VALUES, len(candidates)))
        for parameter in self.sample:
            steps = parameter["steps"]
            parameter["position"] = self.random.randint(0, steps) / steps if steps else self.random.random()
        return []

    def values(self):
        """The text that the plugin shows at a random position is typed into a new instance, which must show it too."""
        self.wanted = self.shown(*self.settings())
        self.counts["values"] = len(self.sample)
        typed = {p["id"]: f"--set=id:{p['id']}={self.wanted[p['id']]}" for p in self.sample}
        try:
            failures = self.misread(self.shown(*typed.values()))
        except RefusedError:
            failures = []
            for number, setting in typed.items():
                try:
                    failures += self.misread({number: self.shown(setting)[number]})
                except RefusedError as refusal:
                    failures.append(str(refusal))
        self.counts["values read back"] = len(self.sample) - len(failures)
        return failures

    def render(self):
        moving = [p for p in self.sample if "automatable" in p["flags"]][:LANES]
        ends = ((p, time, at) for p in moving for time, at in ((0, p["normalized"]), (0.25, p["position"])))
        options = ["--automate", files.lanes(*(f"{t},id:{p['id']},norm:{at}" for p, t, at in ends))] if moving else []
        options += ["-i", files.audio(files.noise(files.RATE // 2))]
        if self.description["takes_notes"]:
            options += ["--midi", midi.file(midi.on(0, 60), midi.on(0, 64), midi.off(12000, 60), midi.off(12000, 64))]
        result = self.run("render", "-p", self.plugin, *options, "--tail", 0, "-o", "out.wav", "--json").json
        failures = [warning for warning in result["warnings"] if "finite" in warning]
        if result["frames"] != files.RATE // 2 or not np.isfinite(result["peak"]):
            failures.append(f"{result['frames']} frames, with a peak of {result['peak']}")
        if result["peak"] == 0:
            failures.append("silent")
        return failures

    def preset(self):
        name = PRESET_NAMES[self.description["format"]]
        self.run("preset", "save", "-p", self.plugin, *self.settings(), "--values", "-o", name)
        return self.misread(self.shown("--preset", name))

    def pages(self):
        found = self.run("pages", self.plugin, "--json").json
        layers = (layer for page in found["pages"] for cell in page["cells"] for layer in cell["layers"])
        placed = Counter(layer["parameter"] for layer in layers if layer.get("parameter") is not None)
        known = {p["id"] for p in self.description["parameters"]}
        failures = [f"id:{number} is on a page, but is no parameter" for number in placed.keys() - known]
        if found["source"] == "generated":
            failures += [f"{p['name']} is on {placed[p['id']]} pages" for p in self.sample if placed[p["id"]] != 1]
        return failures

    def check(self):
        options = ["--only", f"{OF_PARAMETERS},in-place,empty-run,declared-features,atom-output", "--parameters", 4]
        found = self.run("check", self.plugin, "--json", *options, allowed=(0, 1)).json["findings"]
        return [f"{f['rule']}: {f['message']}" for f in found if f["severity"] == "error"]
