"""Writes MIDI files. An event is (tick, bytes); by default a tick is one sample at 48 kHz. Channels count from 1."""

import struct
from pathlib import Path

TICKS_PER_BEAT = 24000


def on(tick, key, velocity=127, channel=1):
    return tick, bytes([0x8F + channel, key, velocity])


def off(tick, key, channel=1):
    return tick, bytes([0x7F + channel, key, 64])


def poly_pressure(tick, key, value, channel=1):
    return tick, bytes([0x9F + channel, key, value])


def cc(tick, number, value, channel=1):
    return tick, bytes([0xAF + channel, number, value])


def program(tick, number, channel=1):
    return tick, bytes([0xBF + channel, number])


def pressure(tick, value, channel=1):
    return tick, bytes([0xCF + channel, value])


def bend(tick, offset, channel=1):
    """`offset` is from -8192 to 8191."""
    return tick, bytes([0xDF + channel, (offset + 8192) & 127, (offset + 8192) >> 7])


def rpn(tick, number, value, channel=1):
    return [cc(tick, 101, 0, channel), cc(tick, 100, number, channel), cc(tick, 6, value, channel)]


def tempo(tick, bpm):
    return tick, b"\xff\x51\x03" + round(60e6 / bpm).to_bytes(3, "big")


def signature(tick, numerator, denominator):
    return tick, bytes([0xFF, 0x58, 4, numerator, denominator.bit_length() - 1, 24, 8])


def name(text):
    return 0, b"\xff\x03" + bytes([len(text)]) + text.encode()


def port(number):
    return 0, bytes([0xFF, 0x21, 1, number])


def _quantity(number):
    groups = [number >> shift & 127 for shift in range(0, max(number.bit_length(), 1), 7)]
    return bytes(group | 128 for group in reversed(groups[1:])) + bytes(groups[:1])


def chunk(kind, body):
    return kind + struct.pack(">I", len(body)) + body


def track(events, end=0):
    body, now = b"", 0
    for tick, message in sorted(events, key=lambda event: event[0]):
        body += _quantity(tick - now) + message
        now = tick
    return chunk(b"MTrk", body + _quantity(max(end - now, 0)) + b"\xff\x2f\x00")


def header(tracks=1, division=TICKS_PER_BEAT):
    return chunk(b"MThd", struct.pack(">HHH", int(tracks > 1), tracks, division))


def raw(content, name="in.mid"):
    Path(name).write_bytes(content)
    return name


def file(*events, end=4800):
    """A file of one track that lasts until `end` or its last event."""
    return raw(header() + track(events, end))


def song(*tracks, end=4800):
    """A file of several tracks, each a list of events."""
    return raw(header(len(tracks)) + b"".join(track(events, end) for events in tracks))
