"""How long a DAW's project takes to open, and how that and its clips grow with its size."""

import json
import subprocess
import zipfile
from pathlib import Path

from harness import TRIMPOT, noise_file, peak_megabytes, print_table, race, scratch_folder

POINTS_A_TRACK = 500
POINTS = [(i / 4, 0.25 + i * 7 % 10 / 20) for i in range(POINTS_A_TRACK)]


def reaper(tracks: int, audio: str) -> str:
    lane = "".join(f"PT {time} {value} 0\n" for time, value in POINTS)
    item = f"<ITEM\nPOSITION 0\nLENGTH 1\n<SOURCE WAVE\nFILE {audio}\n>\n>\n"
    body = "".join(f"<TRACK\nNAME t{i}\n<VOLENV2\nACT 1\n{lane}>\n{item}>\n" for i in range(tracks))
    Path(f"{tracks}.rpp").write_text(f"<REAPER_PROJECT 0.1 7.0\n{body}>\n")
    return f"{tracks}.rpp"


def dawproject(tracks: int, audio: str) -> str:
    lane = "".join(f'<RealPoint time="{time}" value="{value}" interpolation="linear"/>\n' for time, value in POINTS)
    clip = f'<Clips><Clip time="0" duration="2"><Audio duration="1"><File path="{audio}"/></Audio></Clip></Clips>'
    structure = "".join(
        f'<Track id="t{i}" name="t{i}"><Channel><Volume id="v{i}" unit="linear" value="1"/></Channel></Track>'
        for i in range(tracks)
    )
    lanes = "".join(
        f'<Lanes track="t{i}">{clip}<Points><Target parameter="v{i}"/>{lane}</Points></Lanes>' for i in range(tracks)
    )
    with zipfile.ZipFile(f"{tracks}.dawproject", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.write(audio)
        archive.writestr(
            "project.xml",
            f"<Project><Structure>{structure}</Structure><Arrangement><Lanes>{lanes}</Lanes></Arrangement></Project>",
        )
    return f"{tracks}.dawproject"


def foreign_paths(count: int) -> str:
    """Each file is there, in another case and under another machine's folder."""
    Path(f"media{count}").mkdir()
    for i in range(count):
        Path(f"media{count}/take{i}.wav").symlink_to("../noise-1.wav")
    source = "<ITEM\nLENGTH 1\n<SOURCE WAVE\nFILE C:\\Songs\\Media{}\\Take{}.wav\n>\n>\n"
    items = "".join(source.format(count, i) for i in range(count))
    Path(f"paths{count}.rpp").write_text(f"<REAPER_PROJECT 0.1 7.0\n<TRACK\n{items}>\n>\n")
    return f"paths{count}.rpp"


def cut(file: str, seconds: int, count: int) -> list[object]:
    """Renders a file in clips that play from its end to its start."""
    length = seconds / count
    clips = [
        {"file": file, "start": i * length, "offset": seconds - (i + 1) * length, "duration": length}
        for i in range(count)
    ]
    Path(f"{count}.json").write_text(json.dumps({"project": 1, "tracks": [{"clips": clips}], "rate": 48000, "tail": 0}))
    return [TRIMPOT, "render", f"{count}.json", "-o", "mix.wav", "--sample-format", "int16"]


def clips(seconds: int = 600) -> None:
    rows, whole = [], noise_file(seconds // 20)
    for file in ("a.flac", "a.mp3", "a.ogg", "a.m4a", "44100.wav"):
        rate = ["-ar", "44100"] if file.endswith(".wav") else []
        subprocess.run(["ffmpeg", "-v", "error", "-stream_loop", "19", "-i", whole, *rate, file], check=True)
        one, *many = race(*(cut(file, seconds, count) for count in (1, 100, 1000)), rounds=1)
        rows.append([file, f"{one.seconds:.2f} s", *(f"{cost.seconds / one.seconds:.2f}" for cost in many)])
    print_table("Ten minutes cut into clips", ["File", "Whole", "100 clips ÷ that", "1,000 clips ÷ that"], *rows)


def main() -> None:
    rows = []
    with scratch_folder():
        audio = noise_file(1)
        for name, write in (("DAWproject", dawproject), ("REAPER", reaper)):
            sizes = (200, 2000)
            commands = [[TRIMPOT, "info", write(tracks, audio)] for tracks in sizes]
            for tracks, command, cost in zip(sizes, commands, race(*commands, rounds=3), strict=True):
                figures = f"{cost.seconds:.2f}", f"{cost.cpu_seconds:.2f}", f"{peak_megabytes(command):.0f}"
                rows.append([name, tracks, f"{tracks * POINTS_A_TRACK:,}", *figures])
        print_table(
            "Opening a DAW's project", ["Format", "Tracks", "Points", "Seconds", "CPU seconds", "Peak MB"], *rows
        )
        costs = race(*([TRIMPOT, "info", foreign_paths(count)] for count in (2000, 20000)), rounds=1)
        print_table("Paths from another machine", ["2,000", "20,000"], [f"{cost.seconds:.2f} s" for cost in costs])
        clips()


if __name__ == "__main__":
    main()
