"""Writes a few good inputs for each fuzzer, under the folder given."""

import gzip
import io
import struct
import sys
import zipfile
from pathlib import Path

from support import midi, presets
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
LV2_PRESET = b"""@prefix lv2: <http://lv2plug.in/ns/lv2core#> . @prefix pset: <http://lv2plug.in/ns/ext/presets#> .
<> a pset:Preset ; lv2:appliesTo <urn:a> ; lv2:port [ lv2:symbol "gain" ; pset:value 1e-3 ] ; <urn:b> (1 <c.wav>) ."""
CLASS_ID = "0123456789ABCDEF" * 2
LIVE_RACK = presets.live_rack(
    presets.live_vst3(CLASS_ID, b"state"),
    presets.live_vst2(bytes(32), b"FxBk", 1),
    presets.live_audio_unit(presets.aupreset("AM_STATE", b"#AM=")),
)
MOVE = b'{"do": "%s", "view": 1, "control": 0, "to": 0.5, "by": 0.1, "text": "7"}'
NOTES = [midi.tempo(0, 90), midi.signature(0, 3, 4), midi.on(0, 60), midi.bend(9, 100), (20, b"\xf0\x02\x01\xf7")]
DAWPROJECT = """<Project version="1.0"><Transport><Tempo value="90" id="t"/></Transport><Structure>
<Track id="a" name="A"><Channel id="c" destination="m" solo="true"><Devices><ClapPlugin deviceID="x" deviceName="X">
<Parameters><RealParameter id="p" parameterID="-1" unit="hertz"/></Parameters><State path="s"/></ClapPlugin></Devices>
<Sends><Send destination="m" type="pre"><Volume unit="decibel" value="-6"/></Send></Sends><Pan id="n" value="0.2"/>
</Channel></Track><Channel id="m" role="master"/></Structure><Arrangement><Lanes track="a" timeUnit="beats"><Clips>
<Clip time="1" duration="4" loopStart="0" loopEnd="2" fadeInTime="3"><Lanes id="l"><Notes>
<Note time="0" duration="1" key="60"><Points><Target expression="gain"/><RealPoint time="0" value="2"/></Points></Note>
</Notes><Warps><Audio duration="2"><File path="a.wav"/></Audio><Warp time="0"/><Warp time="3" contentTime="2"/></Warps>
<Points><Target expression="pitchBend"/><RealPoint time="0" value="1"/></Points></Lanes></Clip>
<Clip time="8" playStop="1" reference="l"/></Clips><Points><Target parameter="p"/>
<RealPoint time="0" value="9" interpolation="linear"/><RealPoint time="9" value="1"/></Points></Lanes>
<TempoAutomation><RealPoint time="0" value="90"/><RealPoint time="6" value="99"/></TempoAutomation></Arrangement>
</Project>"""
REAPER = """<REAPER_PROJECT 0.1 "7"|PANLAW 0.707|<TEMPOENVEX|PT 0 90 0 262147|PT 2 99 1|>|<POOLEDENV|ID 1|SRCLEN 1
PPT 0 1 0|PPT 1 0 0|>|<TRACK|NAME `a`|ISBUS 1 1|MUTESOLO 0 2|AUXRECV 1 3 1 0 0 0 0 0 2 -1:U 0|<AUXVOLENV|PT 0 1 0|>
<FXCHAIN|BYPASS 0 0|<VST "VST3i: X" x 0 "" 1{0123456789ABCDEF0123456789ABCDEF}|AAAAAO5e7f4AAAAAAAAAAAkAAAAAAAAAAAAAAA==
AQAAAAEAAAB4|>|WET 0.5|<PARMENV 0:7 0 1|PT 0 0 5 0 0 0 0.5|PT 1 1 2|POOLEDENVINST 1 2 2 0 1 0 0.5 1 1|>
<CLAP "CLAP: Y" y|<STATE|eA==|>|>|>|>|<TRACK|VOLPAN 1 0.5 -1|<VOLENV2|VOLTYPE 1|PT 0 1 0|PT 1 0.9 0|>|<ITEM|LENGTH 2
LOOP 1|<SOURCE MIDI|HASDATA 1 960 QN|E 0 90 3c 7f|<X 9 0|8AH3|>|E 960 80 3c 00|>|>|<ITEM|POSITION 1|LENGTH 1
FADEIN 1 0.1|TAKE SEL|<SOURCE SECTION|LENGTH 0.5|<SOURCE WAVE|FILE "C:/a.wav"|>|>|>|>|>""".replace("|", "\n")


def zipped(xml):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("project.xml", xml)
        archive.writestr("s", b"clap\0\0\0\1xstate")
    return content.getvalue()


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


def chunk(name, body, order="<"):
    return name + struct.pack(order + "I", len(body)) + body + bytes(len(body) % 2)


def ogg_page(flags, number, packet):
    page = b"OggS\0" + struct.pack("<BqIIIBB", flags, 0, 1, number, 0, 1, len(packet)) + packet
    checksum = 0
    for byte in page:
        checksum ^= byte << 24
        for _ in range(8):
            checksum = (checksum << 1 ^ (checksum >> 31) * 0x04C11DB7) & 0xFFFFFFFF
    return page[:22] + struct.pack("<I", checksum) + page[26:]


ID3_FRAMES = b"TIT2\0\0\0\5\0\0\1\xff\xfea\0APIC\0\0\0\6\0\0\0a\0\3\0xCHAP\0\0\0\x12\0\0c\0" + bytes(16)
ID3 = b"ID3\3\0\0\0\0\0" + bytes([len(ID3_FRAMES)]) + ID3_FRAMES
TAGS = [b"TITLE=a", b"LOOPSTART=1", b"LOOPEND=5", b"CHAPTER001=00:00:01.5", b"METADATA_BLOCK_PICTURE=AAAAAw=="]
COMMENTS = struct.pack("<II", 0, len(TAGS)) + b"".join(struct.pack("<I", len(tag)) + tag for tag in TAGS)
WAV_CHUNKS = [
    chunk(b"fmt ", struct.pack("<HHIIHH", 1, 1, 8000, 32000, 4, 24)),
    chunk(b"bext", bytes(602)),
    chunk(b"data", b"\1\2\3\0" * 20),
    chunk(b"cue ", struct.pack("<III4sIII", 1, 1, 5, b"data", 0, 0, 5)),
    chunk(b"smpl", struct.pack("<15I", 0, 0, 1, 60, 0, 0, 0, 1, 0, 0, 0, 2, 9, 0, 0)),
    chunk(b"LIST", b"adtl" + chunk(b"labl", b"\1\0\0\0a\0")),
    chunk(b"iXML", b"<FILE_SAMPLE_RATE>8000</FILE_SAMPLE_RATE>"),
    chunk(b"id3 ", ID3),
]
AIFF_CHUNKS = [
    chunk(b"COMM", b"\0\1\0\0\0\4\0\x10\x40\x0b\xfa" + bytes(7), ">"),
    chunk(b"MARK", b"\0\2\0\1\0\0\0\1\1a\0\2\0\0\0\3\1b", ">"),
    chunk(b"INST", b"<\0\0\x7f\1\x7f\0\0\0\1\0\1\0\2" + bytes(6), ">"),
    chunk(b"SSND", bytes(16), ">"),
]
MP3_FRAME = b"\xff\xf3\x18\xc4"
AUDIO = [
    chunk(b"RIFF", b"WAVE" + b"".join(WAV_CHUNKS)) * 2,
    chunk(b"FORM", b"AIFF" + b"".join(AIFF_CHUNKS), ">"),
    ID3
    + MP3_FRAME
    + bytes(9)
    + b"Info\0\0\0\1\0\0\0\3"
    + bytes(11)
    + (MP3_FRAME + bytes(32)) * 5
    + b"TAG"
    + bytes(125),
    b"fLaC\0\0\0\x22" + bytes(34) + b"\x84\0\0" + bytes([len(COMMENTS)]) + COMMENTS,
    ogg_page(2, 0, b"OpusHead\1\6" + bytes(8) + b"\1") + ogg_page(4, 1, b"OpusTags" + COMMENTS),
]

SEEDS = {
    "audio": AUDIO,
    "audio_metadata": AUDIO,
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
    "preset": [
        *(path.read_bytes() for path in (ROOT / "tests/data").glob("*preset")),
        presets.juce_host_state(b"component", b"controller"),
        presets.daw_clap_preset("org.example.gain", b"state"),
        LV2_PRESET,
    ],
    "preset_vst2": [
        presets.fxp(b"sub3"),
        presets.fxb(b"sub3"),
        presets.fxp_of_values([0, 1]),
        presets.fxb_of_values({"A": [0.5], "B": [1]}, 1),
    ],
    "preset_nks": [presets.nksf(b"state"), presets.nksf(b"VST3", class_id=CLASS_ID)],
    "preset_sysex": [b"\xf0\x43\x00\xf7\xf0\x7d\xf7\0"],
    "preset_audio_unit": [
        presets.aupreset(key, presets.fxp(b"state"), binary=binary)
        for key in ("jucePluginState", "vstdata")
        for binary in (False, True)
    ],
    "preset_ableton": [LIVE_RACK, gzip.decompress(LIVE_RACK), presets.live_set({"A": presets.live_vst2(b"state")})],
    "preset_reaper": [
        (presets.reaper_vst3("A", CLASS_ID, b"a") + "WET 0.5\n" + presets.reaper_clap("B", "b", b"b")).encode(),
        presets.reaper_library("VST: A (B)", {"One": b"\xef\xbe\xad\xde\x0d\xf0\xad\xde\0\0\0?"}).encode(),
        REAPER.encode(),
    ],
    "preset_document": [b'<patch id="a"><p v="1"/></patch>', b'{"settings": {"a": [1, null]}}'],
    "state_fit": [
        b"sub3|VstW\0\0\0\x08" + bytes(8) + presets.fxb(b"sub3" + bytes(16) + b"JUCEPrivateData"),
        presets.juce_xml('<S v="1" a="2" b="3"/>') + b"|" + presets.juce_xml('<S v="2"><p a="0" b="0"/></S>'),
        b'{"a": 1}|\x09\0\0\0{"a": 2}\0',
    ],
    "dawproject": [DAWPROJECT.encode(), zipped(DAWPROJECT)],
    "reaper": [REAPER.encode()],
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
