"""What MPE events cost beside the instrument that plays them, and how cost grows with events, lanes and stages."""

import struct
from pathlib import Path

from harness import BUILD, TRIMPOT, Command, Cost, noise_file, print_table, race, scratch_folder

SECONDS, FINGERS = 120, 8
TICKS = SECONDS * 48000
MUTE = "bench/Mute"


def mpe_file(events: int) -> str:
    """Eight fingers that strike again every two seconds, and share this many bends, slides and pressures."""
    messages = []
    for tick in range(0, TICKS, 96000):
        for finger in range(1, FINGERS + 1):
            messages.append((tick, bytes([0x90 + finger, 40 + 5 * finger, 60])))
            messages.append((tick + 95000, bytes([0x80 + finger, 40 + 5 * finger, 64])))
    for i in range(events):
        finger, value = 1 + i % FINGERS, 40 + i // 24 % 48
        kinds = bytes([0xE0 + finger, value, 64]), bytes([0xB0 + finger, 74, value]), bytes([0xD0 + finger, value])
        messages.append((i * (TICKS - 1000) // events, kinds[i % 3]))
    track, now = bytearray(), 0
    for tick, message in sorted(messages, key=lambda timed: timed[0]):
        wait, now = tick - now, tick
        track += bytes([0x80 | wait >> 14, 0x80 | wait >> 7 & 127, wait & 127]) + message
    track += b"\x00\xff\x2f\x00"
    path = Path(f"mpe-{events}.mid")
    path.write_bytes(b"MThd" + struct.pack(">IHHH", 6, 0, 1, 24000) + b"MTrk" + struct.pack(">I", len(track)) + track)
    return path.name


def render(*words: object) -> Command:
    return [TRIMPOT, "render", *words, "--tail", 0, "-o", "out.wav"]


def synth(ending: str, events: int, plugin: str = "plugins/TrimpotSynth") -> Command:
    return render("-p", BUILD / f"{plugin}.{ending}", "--midi", mpe_file(events), "--mpe")


def cost_of_events(ending: str) -> list[str]:
    """The synth retunes its voices at each event. The mute instrument only takes them, which leaves trimpot's part."""
    commands = (synth(ending, events, plugin) for plugin in ("plugins/TrimpotSynth", MUTE) for events in (0, 100_000))
    plain, expressive, mute, delivered = (cost.seconds for cost in race(*commands, rounds=15))
    return [ending, f"{plain:.3f} s", f"{(delivered - mute) / plain:+.1%}", f"{expressive / plain - 1:+.1%}"]


def lanes(count: int) -> Command:
    """Modulation of `count` single notes, each for as long as it sounds."""
    path = Path(f"lanes-{count}.csv")
    rows = (f"{note // FINGERS * 2 + end},Tune,{end / 10},mod,{note}" for note in range(count) for end in (0, 2))
    path.write_text("time,parameter,value,mode,note\n" + "\n".join(rows))
    return [*synth("clap", 0), *(["--automate", path] if count else []), "--no-split"]


def growth(what: str, counts: tuple[int, int, int], costs: list[Cost]) -> list[object]:
    base, *others = (cost.cpu_seconds for cost in costs)
    few, many = (1e6 * (cost - base) / (count - counts[0]) for cost, count in zip(others, counts[1:], strict=True))
    return [what, f"{few:.2f} µs at {counts[1]:,}", f"{many:.2f} µs at {counts[2]:,}", f"{many / few:.2f}"]


if __name__ == "__main__":
    with scratch_folder():
        print_table(
            f"What 100,000 MPE events add to TrimpotSynth, with {FINGERS} voices for {SECONDS} s",
            ["format", "notes alone", "reading and delivering them", "with the synth's work on them"],
            *map(cost_of_events, ("clap", "vst3")),
        )

        sound = noise_file(30)
        events, notes, stages = (0, 1_000_000, 4_000_000), (0, 120, 480), (1, 3, 9)
        chains = [render(*["-p", "/usr/lib/clap/ZamCompX2.clap"] * count, "-i", sound) for count in stages]
        print_table(
            "CPU time that one more costs",
            ["of", "with few", "with many", "ratio"],
            growth("events", events, race(*(synth("clap", count) for count in events), rounds=3)),
            growth("lanes", notes, race(*map(lanes, notes), rounds=3)),
            growth("stages", stages, race(*chains, rounds=3)),
        )
