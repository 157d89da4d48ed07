"""Steinberg's Host Checker finds nothing wrong with the host.

Its processor reports each finding as one bit of eight hidden meters, 24 bits to a meter, in the order of logevents.h.
Its controller prints calls on the wrong thread. All else that the controller finds is shown only in its editor.
"""

import csv
import re

import pytest
from corpus.root import CORPUS
from support import files, midi
from support.midi import bend, cc, off, on

CHECKER = "/usr/lib/vst3/hostchecker.vst3"
EVENTS = "usr/include/vst3sdk/public.sdk/samples/vst/hostchecker/source/logevents.h"
BITS = 24


def findings(meters):
    events = re.findall(r"LOG_DEF ?\((k\w+),\s*\w+,\s*LOG_(\w+)", (CORPUS / EVENTS).read_text())
    with open("meters.csv") as file:
        for row in csv.DictReader(file):
            if row["parameter"] in meters:
                mask = round(float(row["normalized"]) * 2**BITS)
                yield from (
                    events[meters.index(row["parameter"]) * BITS + bit] for bit in range(BITS) if mask >> bit & 1
                )


@pytest.mark.parametrize("options", [[], ["--no-split"], ["--mpe"]], ids=["split", "whole", "mpe"])
def test_host_checker_logs_no_error(trimpot, options):
    trimpot("preset", "save", "-p", CHECKER, "--set", "id:1001=norm:0.5", "-o", "saved.vstpreset")
    notes = [on(0, 60, channel=2), on(9, 64), bend(500, 999, channel=2), cc(600, 7, 9), off(9000, 60, channel=2)]
    automation = files.lanes("0,id:1006,norm:0", "0.5,id:1006,norm:1,smooth", "0.6,Bypass,norm:1", "0.7,Bypass,norm:0")
    plugin = [CHECKER, "--preset", "saved.vstpreset", "--set", "id:1002=norm:0.001", "--automate", automation]
    inputs = ["-i", files.audio(files.noise(48000)), "--sidechain", "in.wav", "--midi", midi.file(*notes)]
    # With no pre-roll, what it found before its first block is still on its meters at time 0.
    result = trimpot.render(*plugin, *inputs, "--meters", "meters.csv", "--preroll", 0, *options)
    assert "wrong thread" not in result.err
    parameters = trimpot("info", CHECKER, "--json").json["parameters"]
    found = set(findings([f"id:{p['id']}" for p in parameters if p["name"] == "ProcessWarn"]))
    print(sorted(found))
    assert ("kLogIdProcessModeOfflineSupported", "INFO") in found
    assert [name for name, severity in found if severity != "INFO"] == []


def test_host_checkers_xml_is_read(trimpot):
    """Its source lays out the ids 0, 1 and 2, and declares none below 1000."""
    result = trimpot("pages", CHECKER, "--json")
    assert (result.json["source"], result.json["remote"]) == ("vst3-xml", "Generic 8 Cells")
    own, generated = result.json["pages"][:2], result.json["pages"][2:]
    assert [(page["name"], len(page["cells"])) for page in own] == [("Main Page", 8), ("Page 2", 8)]
    assert re.findall(r"no parameter with the id (\d+)", result.err) == ["0", "1", "2"]
    assert generated[0]["cells"][0]["layers"][0]["parameter"] == 1000
