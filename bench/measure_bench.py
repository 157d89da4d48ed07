"""`measure` against the 3 seconds allowed, loudness beside ffmpeg's meter, and `compare` on a minute and on an hour."""

import subprocess

from harness import TRIMPOT, noise_file, peak_megabytes, print_table, race, run, scratch_folder

if __name__ == "__main__":
    with scratch_folder():
        [plugin] = race([TRIMPOT, "measure", "-p", "ZamComp", "--set", "Threshold=-30", "-o", "report.html"])
        print_table(
            "Every part, on ZamComp", ["time", "of 3 s"], [f"{plugin.seconds:.2f} s", f"{plugin.seconds / 3:.2f}"]
        )

        minute = noise_file(60)
        ffmpeg = ["ffmpeg", "-i", minute, "-af", "ebur128=peak=true", "-f", "null", "-"]
        ours, theirs = race([TRIMPOT, "measure", minute], ffmpeg, rounds=3)
        print_table(
            "The loudness of a minute",
            ["time", "÷ ffmpeg"],
            [f"{ours.seconds:.2f} s", f"{ours.seconds / theirs.seconds:.2f}"],
        )

        rows = []
        for seconds in (60, 3600):
            a = noise_file(seconds)
            subprocess.run(["ffmpeg", "-v", "error", "-y", "-i", a, "-c:a", "pcm_s24le", "b.wav"], check=True)
            command = [TRIMPOT, "compare", a, "b.wav"]
            rows.append([f"{seconds} s", f"{run(command).seconds:.2f} s", f"{peak_megabytes(command):.1f} MB"])
        print_table("`compare` of a file and its 24-bit copy", ["audio", "time", "peak memory"], *rows)
