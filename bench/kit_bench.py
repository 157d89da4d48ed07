"""The kit's cost: a gain written on it against the same gain written straight on the CLAP header."""

import subprocess

from harness import BUILD, print_table


def row(block: int, spacing: int) -> list[object]:
    command = ["./gain_race", str(block), str(spacing), "./DirectGain.clap", "./KitGain.clap"]
    direct, kit = map(float, subprocess.check_output(command, cwd=BUILD / "bench").split())
    gain = {0: "still", 1: "moving, an event a frame"}.get(spacing, f"moving, an event every {spacing} frames")
    return [block, gain, f"{direct:.0f} ns", f"{kit:.0f} ns", f"{kit / direct:.2f}"]


if __name__ == "__main__":
    print_table(
        "A stereo gain on the kit and on the CLAP header, time for a block",
        ["block", "gain", "direct", "kit", "kit / direct"],
        *(
            row(block, spacing)
            for block, spacing in [(512, 0), (512, 32), (512, 8), (512, 1), (64, 0), (64, 32), (64, 1)]
        ),
    )
