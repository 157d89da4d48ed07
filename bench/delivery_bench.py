"""What --loudness adds to a render, beside libebur128 alone and ffmpeg's two-pass loudnorm, and an hour's memory."""

import json
import re
import subprocess

from harness import (
    BUILD,
    RATE,
    TRIMPOT,
    Command,
    Cost,
    memory_by_length,
    noise_file,
    print_table,
    race,
    run,
    scratch_folder,
)

LEVEL = "--loudness", -14, "--true-peak", -1
LOUDNORM = "loudnorm=I=-14:TP=-1:LRA=50"


def render(sound: str, *flags: object) -> Command:
    return [TRIMPOT, "render", "-p", "ZamCompX2", "--set", "Threshold=-20", "-i", sound, "--tail", 0, *flags]


def filtered(sound: str, audio_filter: str) -> list[str]:
    return ["ffmpeg", "-hide_banner", "-i", sound, "-af", audio_filter, "-f", "null", "-"]


def log_of(command: list[str]) -> str:
    return subprocess.run(command, capture_output=True, text=True, check=True).stderr


def loudnorm(sound: str, output: str) -> Cost:
    """Of both passes."""
    first = filtered(sound, LOUDNORM + ":print_format=json")
    found = json.loads(re.findall(r"\{[^{]*\}", log_of(first))[-1])
    measured = ":".join(f"measured_{key}={found['input_' + key]}" for key in ("i", "tp", "lra", "thresh"))
    second = ["ffmpeg", "-y", "-i", sound, "-af", f"{LOUDNORM}:{measured}", "-ar", RATE, "-c:a", "pcm_f32le", output]
    costs = run(first), run(second)
    return Cost(sum(cost.seconds for cost in costs), sum(cost.cpu_seconds for cost in costs))


def loudness_of(sound: str) -> str:
    return str(re.findall(r"I: +(\S+ LUFS)", log_of(filtered(sound, "ebur128")))[-1])


def speed(seconds: int) -> list[list[str]]:
    sound, meter = noise_file(seconds), BUILD / "bench/bare_ebur128"
    plain, loud, alone, without_peak = race(
        render(sound, "-o", "plain.wav"), render(sound, "-o", "loud.wav", *LEVEL), [meter, sound], [meter, sound, "-"]
    )
    rows = [
        ("the render alone", plain, ""),
        (
            "what loudness adds",
            Cost(loud.seconds - plain.seconds, loud.cpu_seconds - plain.cpu_seconds),
            loudness_of("loud.wav"),
        ),
        ("libebur128 alone", alone, ""),
        ("the same without a true peak", without_peak, ""),
        ("ffmpeg's two-pass loudnorm", loudnorm("plain.wav", "theirs.wav"), loudness_of("theirs.wav")),
    ]
    return [
        [
            name,
            f"{cost.seconds:.2f} s",
            f"{cost.seconds / plain.seconds:.2f}",
            f"{cost.cpu_seconds / plain.cpu_seconds:.2f}",
            result,
        ]
        for name, cost, result in rows
    ]


def memory() -> list[list[str]]:
    flags = *LEVEL, "--output-rate", 44100, "-o", "out.wav", "-o", "out.flac"
    return memory_by_length(lambda sound, _: render(sound, *flags), (60, 3600))


if __name__ == "__main__":
    with scratch_folder():
        print_table(
            "Two minutes through ZamCompX2, to -14 LUFS under -1 dBTP",
            ["", "time", "time ÷ render", "CPU ÷ render", "by ffmpeg's meter"],
            *speed(120),
        )
        print_table("Peak memory, with another rate and two files", ["audio", "peak", "ratio"], *memory())
