"""The engine's project, as the package's objects."""

import os
from typing import Any

from . import _native
from ._midi import CHOICES, Messages
from ._timeline import Fields, Sampled, text_of
from ._tracks import Clip, Insert, Send, Track


def path_from(text: str) -> str | None:
    return os.fsdecode(text.encode(errors="surrogateescape")) or None


def _factor(gain: float) -> str | None:
    """Decibels would not read back exactly."""
    return None if gain == 1 else text_of("gain", gain) + "x"


def _lane(lane: Fields) -> Fields:
    samples = lane["samples"]
    points = Sampled(*map(samples.get, ("values", "rate", "are_normalized", "holds"))) if samples else lane["points"]
    voice = {key: number + (key == "channel") for key, number in lane["voice"].items() if number >= 0}
    return {"points": points} | ({"mode": "mod"} if lane["mode"] else {}) | voice


def _automation(owner: Fields) -> Any:  # noqa: ANN401
    """One dict by name, or a list that starts with it if a file fits in no such dict."""
    grouped: dict[str, list[Any]] = {}
    for lane in owner["lanes"]:
        grouped.setdefault(lane["parameter"], []).append(_lane(lane))
    named = {name: each[0]["points"] if len(each) == len(each[0]) == 1 else each for name, each in grouped.items()}
    others: list[Any] = []
    for name, path in ((file["parameter"], path_from(file["path"])) for file in owner["automation_files"]):
        if name and name not in named:
            named[name] = path
        else:
            others.append({name: path} if name else path)
    return [named, *others] if others else named


def _midi(midi: Fields) -> Fields:
    played = path_from(midi["file"]) or (Messages(tuple(midi["messages"])) if midi["messages"] else None)
    return {"midi": played} | {key: each or None for key, each in zip(CHOICES, midi["filter"].values(), strict=True)}


def _insert(spec: Fields) -> Insert:
    insert = Insert(path_from(spec["plugin"]) or "", automation=_automation(spec), reuse=spec["reuses"])
    for name, value in map(dict.values, spec["initial"]["settings"]):
        insert.set.pop(name, None)  # They apply in order.
        insert.set[name] = value
    insert.mpe_map = maps = dict[str, list[str]]()
    for dimension, parameter, depth in map(dict.values, spec["mpe_maps"]):
        maps.setdefault(("x", "y", "pressure")[dimension], []).append(f"{parameter}@{text_of(parameter, depth)}")
    insert.preset = spec["initial"]["preset"] or path_from(spec["preset_file"])
    insert.program, insert.sidechain = spec["initial"]["program"] or None, spec["sidechain"] or None
    insert.buses = {bus["bus"]: bus["track"] for bus in spec["buses"] if not bus["file"]}
    insert.mix, insert.bypass = None if spec["mix"] == 1 else spec["mix"], spec["bypass"]
    insert.channels, insert.each_channel = spec["channels"] or None, spec["each_channel"]
    return insert


def _clip(clip: Fields) -> Clip:
    keys = "start", "offset", "duration", "fade_in", "fade_out", "fade_in_shape", "fade_out_shape"
    fields = {key: clip[key] for key in (*keys, "rate", "stretch", "pitch")} | _midi(clip["midi"])
    fields |= {"reverse": clip["reverses"], "matrix": clip["matrix"] or None}
    return Clip(path_from(clip["audio"]["path"]), gain=_factor(clip["gain"]), loop=clip["loops"], **fields)


def track_from(track: Fields) -> Track:
    return Track(
        audio=path_from(track["input"]["path"]),
        clips=[_clip(clip) for clip in track["clips"]],
        chain=[_insert(spec) for spec in track["chain"]],
        mpe=track["mpe_zone"] or track["mpe_zone"] is not None,
        midi_from=track["midi_from"][0] if len(track["midi_from"]) == 1 else track["midi_from"] or None,
        matrix=track["matrix"] or None,
        gain=_factor(track["gain"]),
        automation=_automation(track),
        to=track["is_routed"] and (track["to"] or None),
        sends=[Send(send["to"], _factor(send["gain"]), send["is_pre"]) for send in track["sends"]],
        **{key: track[key] for key in ("name", "pan", "mute")} | _midi(track["midi"]),
    )


def encoding_from(project: Fields) -> Fields:
    samples = project["sample_format"]
    name = None if samples is None else ("int8", "int16", "int24", "int32", "float32", "float64")[samples]
    return {"sample_format": name} | {key: project["encoding"][key] for key in ("quality", "bitrate", "dither")}


def _delivery(asked: Fields) -> Fields:
    keys = {"loudness": "loudness", "true_peak": "true_peak", "from": "from_", "to": "to", "frame_rate": "frame_rate"}
    given = {keyword: asked[key] for key, keyword in (keys | {"rate": "output_rate"}).items()}
    return {key: each for key, each in given.items() if each not in (None, "")} | (
        {"tail": "wrap"} if asked["wraps"] else {}
    )


def keywords_from(project: Fields) -> Fields:
    """Of the options, only those that the file changes."""
    given, usual = (each | each["timing"] for each in (project, _native.Project({}, []).fields()))
    keys = "block", "resolution", "split", "preroll", "load_wait", "timeout", "pace", "bpm", "tail"
    changed = {key: given[key] for key in keys if given[key] != usual[key]} | _delivery(project["delivery"])
    return changed | {
        "rate": given["rate"] if given["fixes_rate"] else None,
        "tempo": [(p["time"], p["bpm"], "linear" if p["ramps"] else "step") for p in project["tempo"]] or None,
        "signature": [(s["time"], f"{s['numerator']}/{s['denominator']}") for s in project["signatures"]] or None,
    }
