"""Music to deliver, and what ffmpeg makes of the result."""

import json
import re
import subprocess

import numpy as np

from support.files import RATE


def ffmpeg(*args):
    return subprocess.run(["ffmpeg", "-hide_banner", "-y", *map(str, args)], check=True, capture_output=True)


def ffprobe(name, *args):
    command = ["ffprobe", "-v", "error", "-of", "json", *args, str(name)]
    return json.loads(subprocess.run(command, check=True, capture_output=True).stdout)


def metered(name):
    """LUFS and dBTP. Its summary would round both to a tenth."""
    log = ffmpeg("-i", name, "-vn", "-af", "ebur128=peak=true:metadata=1,ametadata=print", "-f", "null", "-").stderr
    peaks = re.findall(rb"r128\.true_peaks_ch\d+=(\S+)", log)
    return float(re.findall(rb"r128\.I=(\S+)", log)[-1]), 20 * np.log10(max(map(float, peaks)))


def music(seconds=2, rate=RATE, seed=1):
    """Stereo: a chord, and bright hits whose peaks lie between samples."""
    time = np.arange(round(seconds * rate))[:, None] / rate
    hits = np.random.default_rng(seed).normal(0, 0.06, (len(time), 2)) * np.exp(-(time % 0.25) * 25)
    return hits + 0.03 * sum(np.sin(2 * np.pi * hertz * time + [0, 1]) for hertz in (110, 277, 659))
