"""Project files in the current folder, and what they render to."""

import json

import soundfile

from support import files


def write(*tracks, name="song.json", **keys):
    return files.text(name, json.dumps({"project": 1, "tracks": tracks, "tail": 0, **keys}, indent=1))


def read(name):
    return soundfile.read(name, always_2d=True)[0]


def render(trimpot, *tracks, flags=(), **keys):
    result = trimpot("render", write(*tracks, **keys), "-o", "mix.wav", "--json", *flags)
    result.audio = read("mix.wav")
    return result


def late(probe, samples, **keys):
    """A plugin that only delays, and says so."""
    return {"plugin": probe("Latency"), "set": {"Delay": samples}, **keys}


def gain(probe, factor, **keys):
    return {"plugin": probe("Gain"), "set": {"Gain": factor}, **keys}


def note(start, duration, key=60, velocity=127):
    """Times are in samples."""
    return {"key": key, "start": start / files.RATE, "duration": duration / files.RATE, "velocity": velocity}
