"""Presets as other programs write them."""

import base64
import gzip
import plistlib
import string
import struct

JUCE_DIGITS = "." + string.ascii_uppercase + string.ascii_lowercase + string.digits + "+"


def vstpreset_chunks(content):
    (at,) = struct.unpack_from("<q", content, 40)
    (count,) = struct.unpack_from("<i", content, at + 4)
    entries = struct.iter_unpack("<4sqq", content[at + 8 : at + 8 + 20 * count])
    return {kind: content[start : start + size] for kind, start, size in entries}


def juce_base64(content):
    number = int.from_bytes(content, "little")
    return f"{len(content)}." + "".join(JUCE_DIGITS[number >> shift & 63] for shift in range(0, 8 * len(content), 6))


def juce_xml(body):
    xml = f'<?xml version="1.0" encoding="UTF-8"?> {body}'.encode()
    return b"VC2!" + struct.pack("<I", len(xml)) + xml + b"\0"


def juce_host_state(component, controller=None):
    """What pedalboard's `raw_state` and DawDreamer's `save_state` give."""
    parts = {"IComponent": component, "IEditController": controller}
    inside = "".join(f"<{tag}>{juce_base64(part)}</{tag}>" for tag, part in parts.items() if part is not None)
    return juce_xml(f"<VST3PluginState>{inside}</VST3PluginState>")


def daw_clap_preset(plugin_id, state):
    return b"clap" + struct.pack(">I", len(plugin_id)) + plugin_id.encode() + state


def clap_preset_state(content):
    """The state in a DAW's `.clap-preset`."""
    return content[8 + int.from_bytes(content[4:8], "big") :]


def vst2_header(kind, code, count, version=1):
    return b"CcnK" + struct.pack(">I4sI4sII", 0, kind, version, code, 1, count)


def fxp(chunk, code=b"Abcd", name="Patch"):
    return vst2_header(b"FPCh", code, 1) + struct.pack(">28sI", name.encode(), len(chunk)) + chunk


def fxb(chunk, code=b"Abcd"):
    return vst2_header(b"FBCh", code, 1) + struct.pack(">128xI", len(chunk)) + chunk


def fxp_of_values(values, code=b"Abcd", name="Patch"):
    return vst2_header(b"FxCk", code, len(values)) + struct.pack(f">28s{len(values)}f", name.encode(), *values)


def fxb_of_values(programs, current=None, code=b"Abcd"):
    """Only a bank of version 2 has a current program."""
    header = vst2_header(b"FxBk", code, len(programs), 1 if current is None else 2)
    inside = b"".join(fxp_of_values(values, code, name) for name, values in programs.items())
    return header + struct.pack(">I124x", current or 0) + inside


def aupreset(key, state, code=b"Abcd", binary=False):
    entries = {"name": "Größe", "subtype": int.from_bytes(code, "big"), "data": b"\0" * 20, "more": [{key: b"?"}]}
    return plistlib.dumps(entries | {key: state}, fmt=plistlib.FMT_BINARY if binary else plistlib.FMT_XML)


def nksf(chunk, code=b"Abcd", class_id=None):
    def part(name, content):
        return name + struct.pack("<II", len(content) + 4, 1) + content + b"\0" * (len(content) % 2)

    owner = b"\x81\xa9VST.magic\xce" + code
    if class_id:
        owner = b"\x81\xa8VST3.uid\x94" + b"".join(b"\xce" + word for word in words_of(class_id))
    body = b"NIKS" + part(b"NISI", b"\x80") + part(b"PLID", owner) + part(b"PCHK", chunk)
    return b"RIFF" + struct.pack("<I", len(body)) + body


def words_of(class_id):
    return [bytes.fromhex(class_id[at : at + 8]) for at in range(0, 32, 8)]


def in_base64(content):
    return base64.encodebytes(content).decode()


def reaper_block(payload, code=b"Abcd"):
    pins = struct.pack("<IQQ", 2, 1, 2)
    header = code[::-1] + struct.pack("<I", 0xFEED5EEE) + pins + pins + struct.pack("<III", len(payload), 1, 0)
    return in_base64(header) + in_base64(payload) + in_base64(b"\0name\0")


def reaper_vst3_payload(state):
    return struct.pack("<II", len(state), 1) + state + bytes(8)


def reaper_vst2(name, payload):
    return f'BYPASS 0 0\n<VST "VST: {name} (Maker)" a.dll 0 "" 1<00> ""\n{reaper_block(payload)}>\n'


def reaper_vst3(name, class_id, state):
    block = reaper_block(reaper_vst3_payload(state))
    return f'BYPASS 0 0 0\n<VST "VST3: {name} (Maker)" a.vst3 0 "" 1{{{class_id}}} ""\n{block}>\nWAK 0 0\n'


def reaper_clap(name, plugin_id, state):
    return f'BYPASS 0 0 0\n<CLAP "CLAP: {name} (Maker)" {plugin_id} ""\n<STATE\n{in_base64(state)}>\n>\n'


def reaper_library(title, payloads):
    inside = "".join(f"  <PRESET `{name}`\n{reaper_block(payload)}  >\n" for name, payload in payloads.items())
    return f"<REAPER_PRESET_LIBRARY `{title}`\n{inside}>\n"


def in_hex(content):
    return content.hex("\n", 40).upper()


def live_vst3(class_id, state):
    numbers = [int.from_bytes(word, "big", signed=True) for word in words_of(class_id)]
    fields = "".join(f'<Fields.{index} Value="{number}"/>' for index, number in enumerate(numbers))
    return f"<Vst3Preset><Uid>{fields}</Uid><ProcessorState>\n{in_hex(state)}\n</ProcessorState></Vst3Preset>"


def live_vst2(buffer, kind=b"FBCh", count=0, current=0):
    numbers = {"Type": int.from_bytes(kind, "big"), "ParameterCount": count, "ProgramNumber": current}
    settings = "".join(f'<{name} Value="{number}"/>' for name, number in numbers.items())
    return f"<VstPreset>{settings}<Buffer>{in_hex(buffer)}</Buffer></VstPreset>"


def live_audio_unit(content):
    return f"<AuPreset><Buffer>{in_hex(content)}</Buffer></AuPreset>"


def live_file(body):
    return gzip.compress(f'<?xml version="1.0" encoding="UTF-8"?>\n<Ableton>{body}</Ableton>'.encode())


def live_rack(*devices):
    return live_file(f"<GroupDevicePreset><DevicePresets>{''.join(devices)}</DevicePresets></GroupDevicePreset>")


def live_set(tracks):
    inside = "".join(
        f'<MidiTrack><Name><EffectiveName Value="{name}"/></Name><Devices>{device}</Devices></MidiTrack>'
        for name, device in tracks.items()
    )
    return live_file(f"<LiveSet><Tracks>{inside}</Tracks></LiveSet>")
