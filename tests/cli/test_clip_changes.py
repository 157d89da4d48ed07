"""Clips that are sped up, stretched, shifted, reversed or cut from a packed file; matrices; dither."""

from pathlib import Path

import numpy as np
import pytest
from support import files, projects
from support.files import RATE, assert_close

SOUND = files.noise(100_000)


def played(trimpot, *clips, **keys):
    return projects.render(trimpot, {"clips": [{"file": "in.wav"} | clip for clip in clips], **keys}).audio


@pytest.mark.parametrize(
    "keys, seconds, hertz",
    [
        ({"rate": 2}, 1, 880),
        ({"rate": 2, "stretch": True}, 1, 440),
        ({"stretch": 1.5}, 3, 440),
        ({"pitch": -12}, 2, 220),
        ({"rate": 0.5, "stretch": 0.5, "pitch": 7, "reverse": True}, 2, 329.6),
    ],
)
def test_length_and_pitch(trimpot, keys, seconds, hertz):
    files.audio(files.tone(440, 2))
    heard = played(trimpot, keys)
    assert (len(heard), files.pitch(heard)) == (seconds * RATE, pytest.approx(hertz, abs=0.5))
    assert files.level(heard[-4800:]) == pytest.approx(files.level(files.tone(440, 1)), abs=1.5)


@pytest.mark.parametrize("name, subtype", [("in.wav", "FLOAT"), ("in.flac", "PCM_24")])
@pytest.mark.parametrize("seed", range(3))
def test_any_cuts_of_a_file_are_its_samples(trimpot, name, subtype, seed):
    random, clips, expected = np.random.default_rng(seed), [], []
    files.audio(SOUND, name, subtype=subtype)
    for _ in range(6):
        offset, loops, reverses = int(random.integers(90_000)), bool(random.integers(2)), bool(random.integers(2))
        length = int(random.integers(1, 150_000 if loops else 100_000 - offset))
        times = {"start": sum(map(len, expected)), "offset": offset, "duration": length}
        clips.append(
            {key: f"{count}smp" for key, count in times.items()} | {"file": name, "loop": loops, "reverse": reverses}
        )
        expected.append(SOUND[(offset + np.arange(length)) % len(SOUND)][:: -1 if reverses else 1])
    assert_close(played(trimpot, *clips), np.concatenate(expected))


def test_matrices_of_a_clip_and_of_its_track(trimpot):
    files.audio(SOUND)
    first, second = [[0, 1], [1, 0], [0.5, 0.5]], [[1, 0, -1], [0, 0.25, 0]]
    assert_close(played(trimpot, {"matrix": first}, matrix=second), SOUND @ (np.array(second) @ first).T)


@pytest.mark.parametrize(
    "keys, words",
    [
        ({"rate": 0}, '"rate" goes from'),
        ({"pitch": 99}, '"pitch" goes from'),
        ({"matrix": [[1, 0, 0]]}, "the audio has 2 channels"),
        ({"matrix": [[1, 0], [1]]}, "a row for each channel"),
    ],
)
def test_what_a_clip_cannot_be(trimpot, keys, words):
    song = projects.write({"clips": [{"file": files.audio(SOUND)} | keys]})
    assert words in trimpot.refuses("render", song, "-o", "mix.wav")


def test_the_dither_of_stems_adds_as_noise_does_and_repeats(trimpot):
    tracks = [{"input": files.silence(RATE), "output": f"{number}.wav"} for number in range(8)]
    projects.render(trimpot, *tracks, dither=True, sample_format="int16")
    stems, before = [projects.read(f"{number}.wav") for number in range(8)], Path("3.wav").read_bytes()
    assert files.level(sum(stems)) - files.level(stems[0]) == pytest.approx(9, abs=0.3)
    projects.render(trimpot, *tracks, dither=True, sample_format="int16")
    assert Path("3.wav").read_bytes() == before


def test_a_faders_lane_past_the_end_is_warned_of(trimpot):
    result = projects.render(trimpot, {"input": files.audio(SOUND), "automation": {"pan": [[60, 1]]}})
    assert "the first point of pan is at" in result.warnings


def test_too_many_tracks_are_refused_before_the_rest_is_read(trimpot):
    song = files.text("song.json", '{"project": 1, "tracks": [' + "{}," * 10_002 + "not JSON")
    assert "up to 10000 tracks" in trimpot.refuses("render", song, "-o", "mix.wav")
