"""Writes a few good inputs for each fuzzer, under the folder given."""

import struct
import sys
from pathlib import Path

from support import midi
from support.plugins import ROOT

TABLE = 'time,parameter,value,curve,mode,key\n0,Gain,-6 dB\n1:02.5,Gain,"1,5",smooth,mod,60\n8 beats,Mode,Saw,step\n'
LAYOUT = """<?xml version="1.0"?><vstXML version="1.0"><plugin classID="0" name="P" vendor="V"/>
<representation name="Generic" version="1.0"><page name="One" unitID="1" category="A"><cellGroup name="G"><cell>
<layer type="knob" parameterID="1" ledStyle="spread" turnsPerFullRange="2" flags="hideable" style="inverse">
<titleDisplay><name>Gain &amp; more</name></titleDisplay>
<valueDisplay start="0" end="0.5"><name>Low</name></valueDisplay>
<curve type="segment"><segmentList><segment start="0" end="0.5"/></segmentList></curve></layer>
<layer type="switch" parameterID="2" switchStyle="latch">
<curve type="valueList"><valueList><value>0.5</value></valueList>
</curve></layer></cell></cellGroup><cell><layer type="link" linkedTo="One"/></cell></page></representation></vstXML>"""
MOVE = b'{"do": "%s", "view": 1, "control": 0, "to": 0.5, "by": 0.1, "text": "7"}'
NOTES = [midi.tempo(0, 90), midi.signature(0, 3, 4), midi.on(0, 60), midi.bend(9, 100), (20, b"\xf0\x02\x01\xf7")]


def osc(path, tag="", argument=b""):
    return b"".join(text.encode() + bytes(4 - len(text) % 4) for text in (path, "," + tag)) + argument


def messages(adapter, *parts):
    return adapter + b"\xfe".join(parts)


CURVES = [
    b"# time (ms) Gain\n# ms dB\n0.0e+00 -6.0e+00\n1 nan\n",
    b"time,frequency,confidence\ns,Hz,-\n0,440,0.9\n",
    b"0.000000\t1.000000\t-6 dB\n\\\t100\t200\n",
    b'File type = "ooTextFile"\nObject class = "PitchTier"\n0 1\npoints: size = 1\npoints [1]:\nnumber = 1\nvalue = 9',
    b'{"Power": "On", "Gain": {"480": 0.5, "50%": NaN, "2s": "3 dB"}}',
]
SEEDS = {
    "automation": [
        TABLE.encode(),
        TABLE.encode("utf-16"),
        b"Title\n\n;Time (ms);Gain;key\n0;0,5;-6,5;60\n",
        b'{"Gain": [[0, "0 dB"], ["2 ms", -3, "exp"]], "Pan": [{"mode": "mod", "key": 60, "points": [[0, true]]}]}',
        *(curve + end for curve in CURVES for end in (b"", b"\n")),
    ],
    "values": [
        b"01.2 kHz",
        b"2-6 dB\n-inf\n-12.0\n0.0",
        b"1Saw\nSine\nSaw",
        b"4plain:440",
        b"8norm:0.1",
        b"030 L\n50 L\nC\n50 R",
    ],
    "midi": [
        midi.header(2) + midi.track(NOTES, 99) * 2,
        midi.header(division=0xE728) + midi.track(NOTES),
        midi.header(2)
        + midi.track([midi.name("Lead"), midi.cc(0, 64, 127), *NOTES])
        + midi.track([midi.port(1), *NOTES, midi.off(30, 60)]),
        b",program, cc7,bend",
    ],
    "preset": [path.read_bytes() for path in (ROOT / "tests/data").glob("*preset")],
    "layout": [LAYOUT.encode()],
    "jobs": [
        b'{"plugin": "A", "set": {"Gain": -6}, "input": "a", "output": "b", "tail": "auto", "meta": [1], "mpe": true}',
        b'{"chain": [{"plugin": "A", "automation": {"G": [[0, 1]]}}], "output": "b", "meters": "c"}',
        b'{"plugin": "A", "midi": [{"key": 6, "duration": 1}], "output": "b"}',
    ],
    "kit_state": [struct.pack("<Q2sIIIddIIIQ1s", 2, b"id", 1, 1, 7, 440, 0.5, 1, 74, 7, 1, b"x")],
    "surfaces": [
        messages(b"m", b"\x90\x68\x7f", b"\xe2\x00\x40", b"\xb0\x10\x03", b"\x90\x20\x7f", b"\x90\x2f\x7f"),
        messages(b"o", osc("/subscribe"), osc("/param/1", "f", b"?\0\0\0"), osc("/param/2/text", "s", b"B\0\0\0")),
        messages(b"o", b"#bundle\0" + bytes(8) + struct.pack(">I", 16) + osc("/page/next")),
        messages(b"w", b'{"do": "search", "text": "a"}', b'{"do": "open", "page": 1}'),
        *(messages(b"w", MOVE % verb, MOVE % b"release") for verb in (b"move", b"turn", b"type", b"press", b"reset")),
    ],
}

for name, inputs in SEEDS.items():
    folder = Path(sys.argv[1]) / name
    folder.mkdir(parents=True, exist_ok=True)
    for number, content in enumerate(inputs):
        (folder / f"seed-{number}").write_bytes(content)
