"""A private X server, and a mouse on it."""

import ctypes
import os
import re
import struct
import subprocess

from support.command import DEADLINE, wait_until


class Screen:
    """It has no window manager, so a window opens at the top left corner."""

    def __init__(self):
        command = ["Xvfb", "-displayfd", "1", "-screen", "0", "1280x800x24", "-nolisten", "tcp", "-noreset"]
        self.process = subprocess.Popen(
            ["setpriv", "--pdeathsig", "TERM", *command], stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True
        )
        self.name = f":{int(self.process.stdout.readline())}"

    def do(self, *words, check=True):
        """Runs xdotool."""
        command, env = ["xdotool", *map(str, words)], os.environ | {"DISPLAY": self.name}
        return subprocess.run(command, env=env, capture_output=True, text=True, check=check, timeout=DEADLINE).stdout

    def windows(self, title):
        return self.do(
            "search", "--all", "--onlyvisible", "--class", "--name", f"^(trimpot|{title})$", check=False
        ).split()

    def window(self, title):
        return wait_until(lambda: self.windows(title))[0]

    def size(self, window):
        return tuple(map(int, re.search(r"Geometry: (\d+)x(\d+)", self.do("getwindowgeometry", window)).groups()))

    def click(self, x, y):
        self.do("mousemove", x, y, "click", "--delay", 1, 1)

    def turn_down(self, title):
        """Drags ZamComp's Threshold or JuceEffect's Gain down, slowly enough for the plugin to see each step."""
        path = [(210, y) for y in range(65, 190, 12)] if title == "ZamComp" else [(x, 44) for x in range(280, 190, -9)]
        self.do("mousemove", *path[0], "sleep", 0.5, "mousedown", 1)
        self.do(*(word for point in path[1:] for word in ("sleep", 0.05, "mousemove", *point)))
        self.do("sleep", 0.1, "mouseup", 1, "sleep", 0.3)

    def ask_to_close(self, window):
        """As a window manager does for the close button."""
        x11, client_message = ctypes.CDLL("libX11.so.6"), 33
        x11.XOpenDisplay.restype = ctypes.c_void_p
        display = ctypes.c_void_p(x11.XOpenDisplay(self.name.encode()))
        protocols, delete = (x11.XInternAtom(display, name, 0) for name in (b"WM_PROTOCOLS", b"WM_DELETE_WINDOW"))
        event = struct.pack("iLiPLLil", client_message, 0, 1, 0, int(window), protocols, 32, delete).ljust(192, b"\0")
        x11.XSendEvent(display, ctypes.c_ulong(int(window)), 0, ctypes.c_long(0), event)
        x11.XCloseDisplay(display)

    def close(self):
        self.process.terminate()
        self.process.communicate()
