"""Writes projects as DAWs do, and the probes' ids and states for them."""

import base64
import struct
import uuid
import zipfile
from pathlib import Path

from support import files
from support.plugins import PROBES
from support.projects import read


def install_probes(trimpot):
    trimpot.env |= {"VST3_PATH": str(PROBES), "CLAP_PATH": str(PROBES)}


def render(trimpot, project, *flags):
    result = trimpot("render", project, "-o", "mix.wav", "--tail", 0, "--json", *flags)
    result.audio = read("mix.wav")
    return result


class Plugin:
    """A probe with a state, as either DAW would hold it."""

    def __init__(self, trimpot, location, **settings):
        flags = [word for name, value in settings.items() for word in ("--set", f"{name}={value}")]
        self.preset = trimpot("preset", "save", "-p", location, *flags, "--portable", "-o", "-").out
        self.name = location.partition("#")[2]
        self.is_vst3 = self.preset.startswith(b"VST3")
        if self.is_vst3:
            self.id = self.preset[8:40].decode()
            (listed,) = struct.unpack_from("<Q", self.preset, 40)
            chunks = {
                name: self.preset[start : start + size]
                for name, start, size in struct.iter_unpack("<4sQQ", self.preset[listed + 8 :])
            }
            self.states = chunks[b"Comp"], chunks.get(b"Cont", b"")
        else:
            (size,) = struct.unpack_from(">I", self.preset, 4)
            self.id, self.states = self.preset[8 : 8 + size].decode(), (self.preset[8 + size :],)

    def xml(self, parameters="", role="audioFX", inside=""):
        tag, written = ("Vst3Plugin", uuid.UUID(self.id)) if self.is_vst3 else ("ClapPlugin", self.id)
        return (
            f'<{tag} deviceID="{written}" deviceName="{self.name}" deviceRole="{role}">'
            f'<Parameters>{parameters}</Parameters>{inside}<State path="plugins/{self.name}"/></{tag}>'
        )

    def rpp(self, *lines, inputs=(1, 2), outputs=(1, 2), bypass=0, instrument=False):
        kind = "i" if instrument else ""
        if self.is_vst3:
            payload = b"".join(struct.pack("<II", len(state), 1 - i) + state for i, state in enumerate(self.states))
            header = struct.pack(f"<III{len(inputs)}Q", 7, 0xFEED5EEE, len(inputs), *inputs)
            header += struct.pack(f"<I{len(outputs)}QIII", len(outputs), *outputs, len(payload), 1, 0)
            title = f'VST "VST3{kind}: {self.name}" Probes.vst3 0 "" 7{{{self.id}}} ""'
            body = chunk(title, *encoded(header), *encoded(payload), *encoded(b"\0Name\0\0\0\0\0"))
        else:
            body = chunk(f'CLAP "CLAP{kind}: {self.name}" "{self.id}" ""', chunk("STATE", *encoded(self.states[0])))
        return "\n".join([f"BYPASS {bypass} 0 0", body, *lines])


def encoded(content):
    return [base64.b64encode(content[i : i + 95]).decode() for i in range(0, len(content), 95)]


def chunk(title, *lines):
    return "\n".join([f"<{title}", *lines, ">"])


def rpp(*lines, name="song.rpp"):
    text = chunk('REAPER_PROJECT 0.1 "7.0/win64" 0', *lines)
    return files.text(name, text.replace("\n", "\r\n") + "\r\n")


def rpp_track(name, *lines):
    return chunk("TRACK", f'NAME "{name}"', "PANLAWFLAGS 3", *lines)


def item(file, *lines, position=0, length=0.1):
    return chunk("ITEM", f"POSITION {position}", f"LENGTH {length}", *lines, chunk("SOURCE WAVE", f'FILE "{file}"'))


def midi_item(*events, position=0, length=1, lines=()):
    source = chunk("SOURCE MIDI", "HASDATA 1 960 QN", *events)
    return chunk("ITEM", f"POSITION {position}", f"LENGTH {length}", *lines, source)


def envelope(title, *points, lines=()):
    return chunk(title, "ACT 1 -1", *lines, *(f"PT {point}" for point in points))


def element(tag, *children, **attributes):
    written = "".join(f' {name}="{value}"' for name, value in attributes.items())
    return f"<{tag}{written}>{''.join(children)}</{tag}>\n"


def track(name, *tracks, devices="", sends="", volume=1, pan=0.5, mute="false", **attributes):
    """Its id is its name; those of its channel and parameters are NAME.out, NAME.volume and so on."""
    channel = element(
        "Channel",
        element("Devices", devices),
        element("Mute", value=mute, id=f"{name}.mute"),
        element("Pan", value=pan, unit="normalized", id=f"{name}.pan"),
        element("Sends", sends),
        element("Volume", value=volume, unit="linear", id=f"{name}.volume"),
        id=f"{name}.out",
        **attributes,
    )
    return element("Track", channel, *tracks, id=name, name=name)


def send(to, volume, kind="post"):
    return element("Send", element("Volume", value=volume, unit="linear"), destination=f"{to}.out", type=kind)


def points(*rows, unit="linear", timeUnit="seconds", **target):
    """A row is a time, a value and the way in which the value leaves."""
    written = [element("RealPoint", time=time, value=value, interpolation=way) for time, value, way in rows]
    return element("Points", element("Target", **target), *written, unit=unit, timeUnit=timeUnit)


def audio(file="in.wav", seconds=0.1, **attributes):
    reference = element("File", path=file, **attributes)
    return element("Audio", reference, duration=seconds, channels=2, sampleRate=files.RATE, timeUnit="seconds")


def clips(name, *written, timeUnit="seconds"):
    return element("Clips", *written, track=name, timeUnit=timeUnit)


def whole_clip(name, file="in.wav"):
    return clips(name, element("Clip", audio(file), time=0, duration=0.1))


def project_xml(tracks, lanes, bpm=120, arrangement=""):
    return element(
        "Project",
        element("Application", name="Test", version=1),
        element("Transport", element("Tempo", value=bpm, unit="bpm", id="tempo")),
        element("Structure", *tracks, track("Master", role="master")),
        element("Arrangement", element("Lanes", *lanes), arrangement),
        version="1.0",
    )


def dawproject(tracks, lanes, plugins=(), members=None, name="song.dawproject", **options):
    """Each WAV file of the current folder that the lanes name goes inside."""
    xml = project_xml(tracks, lanes, **options)
    inside = {path.name: path.read_bytes() for path in Path().glob("*.wav") if f'"{path.name}"' in xml}
    inside |= {f"plugins/{plugin.name}": plugin.preset for plugin in plugins} | (members or {})
    with zipfile.ZipFile(name, "w", zipfile.ZIP_DEFLATED) as archive:
        for member, content in {"project.xml": xml, **inside}.items():
            archive.writestr(member, content)
    return name
