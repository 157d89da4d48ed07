"""Signals, and input files in the current folder. A function that writes a file gives its name."""

from pathlib import Path

import numpy as np
import soundfile

RATE = 48000


def text(name, content):
    Path(name).write_text(content, encoding="utf-8")
    return name


def lanes(*rows, header="time,parameter,value,curve", name="lanes.csv"):
    return text(name, "\n".join([header, *rows, ""]))


def audio(samples, name="in.wav", rate=RATE, subtype="FLOAT"):
    soundfile.write(name, samples, rate, subtype)
    return name


def silence(frames=4800, channels=2, **options):
    return audio(np.zeros((frames, channels)), **options)


def noise(frames=4800, channels=2, seed=1):
    """Samples, not a file. They are exact in every sample format from 16 bits up, and never zero."""
    return (np.random.default_rng(seed).integers(-4096, 4096, (frames, channels)) * 2 + 1) / 32768


def tone(hertz, seconds):
    return 0.25 * np.sin(2 * np.pi * hertz * np.arange(round(seconds * RATE)) / RATE)


def pitch(samples):
    """The strongest frequency of the first channel, to a tenth of a hertz."""
    return np.argmax(np.abs(np.fft.rfft(samples[:, 0] * np.hanning(len(samples)), 10 * RATE))) / 10


def step(frames, at, before=0.0, after=1.0):
    return np.where(np.arange(frames) < at, before, after)


def level(samples):
    """In decibels."""
    return 10 * np.log10(np.mean(samples**2))


def assert_close(actual, expected, tolerance=1e-6):
    np.testing.assert_allclose(actual, expected, rtol=0, atol=tolerance)
