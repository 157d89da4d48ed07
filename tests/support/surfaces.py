"""The far ends of a run's control surfaces. None of them shares code with trimpot's."""

import contextlib
import json
import socket

import websocket
from pythonosc.osc_message import OscMessage
from pythonosc.osc_message_builder import build_msg

from support import files
from support.command import DEADLINE, wait_until


def layout(*pages):
    """Writes a layout of pages named "Page 1" and so on, each a list of cells' XML."""
    body = "".join("<page>" + "".join(f"<cell>{cell}</cell>" for cell in cells) + "</page>" for cells in pages)
    return files.text("layout.xml", f"<vstXML><representation>{body}</representation></vstXML>")


def layer(kind, parameter=None, *titles, **attributes):
    attributes |= {} if parameter is None else {"parameterID": parameter}
    names = "".join(f"<name>{title}</name>" for title in titles)
    given = "".join(f' {name}="{value}"' for name, value in attributes.items())
    return f'<layer type="{kind}"{given}><titleDisplay>{names}</titleDisplay></layer>'


class Osc:
    def __init__(self, run):
        self.socket = socket.socket(socket.AF_INET, socket.SOCK_DGRAM)
        self.socket.connect(("127.0.0.1", run.osc_port))
        self.socket.setblocking(False)
        self.heard = []  # (address, argument)

    def send(self, address, *arguments):
        self.socket.send(build_msg(address, list(arguments)).dgram)

    def latest(self, address):
        with contextlib.suppress(BlockingIOError):
            while True:
                message = OscMessage(self.socket.recv(65536))
                self.heard.append((message.address, *message.params))
        return dict(self.heard).get(address)

    def hears(self, address, argument):
        wait_until(lambda: self.latest(address) == argument)

    def close(self):
        self.socket.close()


class Mackie:
    """What the device shows, from all that it has been sent."""

    def __init__(self, run):
        self.run = run

    def click(self, button):
        self.run.mackie([0x90, button, 0x7F], [0x90, button, 0])

    def _latest(self, *start):
        return next((m for m in reversed(self.run.to_mackie) if m.startswith(bytes(start))), bytes(3))

    def ring(self, strip):
        return self._latest(0xB0, 0x30 + strip)[2]

    def lamp(self, button):
        return self._latest(0x90, button)[2]

    def fader(self, strip):
        _, low, high = self._latest(0xE0 + strip)
        return high << 7 | low

    def lines(self):
        cells = bytearray(b" " * 112)
        for message in self.run.to_mackie:
            if message.startswith(bytes.fromhex("f0 00 00 66 14 12")):
                cells[message[6] : message[6] + len(message) - 8] = message[7:-1]
        return [cells[:56].decode("ascii").rstrip(), cells[56:].decode("ascii").rstrip()]


class WebClient:
    """Speaks to the server as the page does, and reads only when it is asked to."""

    def __init__(self, url, **options):
        self.socket = websocket.create_connection(
            url.replace("http:", "ws:").replace("/?", "/socket?"),
            timeout=DEADLINE,
            http_no_proxy=["*"],
            skip_utf8_validation=True,
            **options,
        )
        self.view = self.next("view")

    def next(self, part):
        while part not in (update := json.loads(self.socket.recv())):
            pass
        return update[part]

    def send(self, verb, **fields):
        self.socket.send(json.dumps({"do": verb, "view": self.view["serial"], **fields}))

    def close(self):
        self.socket.shutdown()  # The closing handshake would wait for a server that may have gone.
