"""Each limit of docs/files.md, tried under a cap on memory and processor time. Sanitizers need more than that cap."""

import functools
import os
import resource
import struct

import pytest
from support import files, midi
from support.plugins import clap, juce

MEGABYTE = 2**20
HEADER = b"time,parameter,value\n"


def cap():
    resource.setrlimit(resource.RLIMIT_AS, (1536 * MEGABYTE,) * 2)
    resource.setrlimit(resource.RLIMIT_CPU, (20, 20))


def wav(channels=1, rate=48000):
    layout = struct.pack("<IHHIIHH", 16, 1, channels, rate, rate * channels * 2, channels * 2, 16)
    body = b"WAVEfmt " + layout + b"data" + struct.pack("<I", channels * 2) + bytes(channels * 2)
    return b"RIFF" + struct.pack("<I", len(body)) + body


def one_track(body):
    return midi.header() + midi.chunk(b"MTrk", body)


# The option, what makes the file (a number is the size of a sparse one), and the limit as the message gives it.
PAST = {
    "automation bytes": ("--automate", 257 * MEGABYTE, "256 MB"),
    "points": ("--automate", lambda: HEADER + b"0,A,1\n" * 5_000_001, "5000000"),
    "points in JSON": ("--automate", lambda: b'{"A":[' + b"[0,1]," * 5_000_000 + b"[0,1]]}", "5000000"),
    "lanes": ("--automate", lambda: HEADER + b"".join(b"0,A%d,1\n" % i for i in range(100_001)), "100000"),
    "columns": ("--automate", lambda: b"time" + b",A" * 20_000 + b"\n0,1\n", "20000"),
    "a header": ("--automate", lambda: b"time," + b"A" * 100_000_000 + b"\n0,1\n", "1 MB"),
    "cells": ("--automate", lambda: HEADER + b"0" + b",1" * 50_000_000, "20000"),
    "lines above the header": ("--automate", lambda: b"Title\n" * 10_000_000 + HEADER, "header"),
    "nesting": ("--automate", lambda: b'{"A":' + b"[" * 10_000_000, "big"),
    "a value": ("--automate", lambda: HEADER + b"0,A," + b"1" * 10_000_000, "1024"),
    "a time": ("--automate", lambda: HEADER + b"1000001,A,1\n", "1000000"),
    "MIDI bytes": ("--midi", 65 * MEGABYTE, "64 MB"),
    "events": ("--midi", lambda: one_track(b"\0\xd0\1" + b"\0\1" * 5_000_000), "5000000"),
    "tracks": ("--midi", lambda: midi.header() + midi.track([]) * 65_536, "65535"),
    "hours": ("--midi", lambda: one_track(b"\xff\xff\xff\x7f\xd0\1" * 16), "24"),
    "preset bytes": ("--preset", 513 * MEGABYTE, "512 MB"),
    "channels": ("--sidechain", lambda: wav(channels=257), "256"),
    "rate": ("--sidechain", lambda: wav(rate=1_536_001), "1536000"),
    "change of rate": ("--sidechain", lambda: wav(rate=100), "256"),
}


def refusal(trimpot, option, name):
    command = ["render", "-p", clap("Sidechain"), "-i", files.silence(), option, name, "-o", "out.wav"]
    message = trimpot.finish(trimpot.start(*command, preexec_fn=cap), status=2).err
    assert name in message and len(message) < 1000 and not os.path.exists("out.wav")
    return message.replace(",", "")


@pytest.mark.parametrize(("option", "content", "limit"), PAST.values(), ids=PAST)
def test_a_file_past_a_limit_is_refused(trimpot, option, content, limit):
    with open("big", "wb") as file:
        file.write(content()) if callable(content) else file.truncate(content)
    message = refusal(trimpot, option, "big")
    os.remove("big")
    assert limit in message


@pytest.mark.parametrize("option", ["--automate", "--midi", "--preset", "--sidechain"])
def test_a_file_with_no_end_is_refused(trimpot, option):
    refusal(trimpot, option, "/dev/zero")


@pytest.mark.parametrize("plugin", ["ZamVerb", juce("JuceEffect")], ids=["ZamVerb", "JUCE"])
def test_too_little_memory_is_not_blamed_on_the_plugin(trimpot, plugin):
    command = ["render", "-p", plugin, "-i", files.silence(), "--tail", "0", "--timeout", "3", "-o", "out.wav"]
    trimpot(*command)  # What is learnt of a plugin once is then known.
    errors = []
    for megabytes in range(36, 76, 8):
        limit = functools.partial(resource.setrlimit, resource.RLIMIT_AS, (megabytes * MEGABYTE,) * 2)
        process = trimpot.start(*command, preexec_fn=limit)
        errors += [line for line in process.communicate()[1].decode().splitlines() if line.startswith("error:")]
    assert errors
    assert [error for error in errors if "not enough memory" not in error or "ulimit -v" not in error] == []
