"""How long a DAW's project takes to open, and how that grows with its size."""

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
    print_table("Opening a DAW's project", ["Format", "Tracks", "Points", "Seconds", "CPU seconds", "Peak MB"], *rows)


if __name__ == "__main__":
    main()
