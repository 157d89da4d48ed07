"""Writes the demo's sounds into the current folder: a drum loop, and a short piece in MPE."""

import math
import random
import struct
import wave
from pathlib import Path

RATE = 48000
TICKS = 480  # In a beat, at 120 bpm.

Event = tuple[int, bytes]


def drum(kind: str, seconds: float, noise: float) -> float:
    if kind == "k":
        return 0.8 * math.exp(-seconds * 9) * math.sin(2 * math.pi * (48 * seconds + 3 * (1 - math.exp(-seconds * 35))))
    if kind == "s":
        return math.exp(-seconds * 16) * (0.4 * noise + 0.3 * math.sin(2 * math.pi * 185 * seconds))
    return 0.15 * math.exp(-seconds * 45) * noise


def write_drums(path: str) -> None:
    pattern, eighth = "khshkksh" * 3, RATE // 4
    noise = random.Random(1)
    samples = [drum(kind, i / RATE, noise.uniform(-1, 1)) for kind in pattern for i in range(eighth)]
    with wave.open(path, "wb") as file:
        file.setparams((1, 2, RATE, 0, "NONE", ""))
        file.writeframes(struct.pack(f"<{len(samples)}h", *(round(32767 * sample) for sample in samples)))


def finger(channel: int, key: int, start: float, beats: float, slide: int = 0) -> list[Event]:
    """One note that swells, opens and, half-way through, slides by `slide` semitones. Members bend by up to 48."""
    first, steps = round(start * TICKS), round(beats * 24)
    events = []
    for step in range(steps):
        part, tick = step / steps, first + step * TICKS // 24
        glide = min(max((part - 0.4) * 5, 0), 1)
        semitones = slide * (1 - math.cos(math.pi * glide)) / 2 + 0.15 * part * math.sin(step * 0.7)
        bend = 8192 + round(semitones / 48 * 8192)
        events.append((tick, bytes([0xE0 + channel, bend & 127, bend >> 7])))
        events.append((tick, bytes([0xB0 + channel, 74, round(30 + 70 * part)])))
        events.append((tick, bytes([0xD0 + channel, round(30 + 90 * math.sin(math.pi * part))])))
    end = first + round(beats * TICKS)
    return [*events, (first, bytes([0x90 + channel, key, 90])), (end, bytes([0x80 + channel, key, 64]))]


def write_piece(path: str) -> None:
    lower_zone = [(0, bytes([0xB0, number, value])) for number, value in ((101, 0), (100, 6), (6, 15))]
    notes = [(45, 0, 6, -4), (57, 0.5, 5.5, 0), (64, 1, 5, 1), (71, 1.5, 4.5, 1)]
    notes += [(43, 6, 6, 5), (59, 6.5, 5.5, 1), (62, 7, 5, 2), (74, 7.5, 4.5, 5)]
    events = lower_zone + [event for channel, note in enumerate(notes, 1) for event in finger(channel, *note)]
    track, now = b"", 0
    for tick, message in sorted(events, key=lambda event: event[0]):
        track += bytes([0x80 | (tick - now) >> 7, (tick - now) & 127]) + message
        now = tick
    track += b"\x00\xff\x2f\x00"
    Path(path).write_bytes(
        b"MThd" + struct.pack(">IHHH", 6, 0, 1, TICKS) + b"MTrk" + struct.pack(">I", len(track)) + track
    )


if __name__ == "__main__":
    write_drums("drums.wav")
    write_piece("piece.mid")
