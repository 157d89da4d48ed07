"""Presets as other programs write them."""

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
