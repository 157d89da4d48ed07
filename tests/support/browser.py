"""Hands on the controller's page, and a network that can fail."""

import contextlib
import select
import socket
import threading
from urllib.parse import urlsplit

from playwright.sync_api import expect

from support.command import DEADLINE

PHONE = {"viewport": {"width": 390, "height": 844}, "is_mobile": True, "has_touch": True}
expect.set_options(timeout=DEADLINE * 1000)


def control(page, name, role="slider"):
    return page.get_by_role(role, name=name, exact=True)


def centre(element):
    box = element.bounding_box()
    return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2


def drag(element, *heights, at_each=lambda height: None):
    """Through places this many pixels above where it starts."""
    mouse, (x, y) = element.page.mouse, centre(element)
    mouse.move(x, y)
    mouse.down()
    for height in heights:
        mouse.move(x, y - height)
        at_each(height)
    mouse.up()


def swipe(element, right, down):
    """A finger from the element's middle."""
    element.scroll_into_view_if_needed()
    screen, (x, y) = element.page.context.new_cdp_session(element.page), centre(element)
    for step in range(6):
        point = {"x": x + right * step / 5, "y": y + down * step / 5}
        screen.send("Input.dispatchTouchEvent", {"type": "touchMove" if step else "touchStart", "touchPoints": [point]})
    screen.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})


class Proxy:
    """Passes on a run's web traffic. While cut, it holds all of it back and closes nothing, as a lost network does."""

    def __init__(self, run):
        self.target = ("127.0.0.1", urlsplit(run.url).port)
        self.listener = socket.create_server(("127.0.0.1", 0))
        self.url = run.url.replace(f":{self.target[1]}/", f":{self.listener.getsockname()[1]}/")
        self.is_cut, self.ending = False, threading.Event()
        self.thread = threading.Thread(target=self._serve)
        self.thread.start()

    def _serve(self):
        others = {}
        while not self.ending.wait(0.01 if self.is_cut else 0):
            for ready in [] if self.is_cut else select.select([self.listener, *others], [], [], 0.01)[0]:
                with contextlib.suppress(OSError, KeyError):
                    self._pass_on(ready, others)
        for each in [self.listener, *others]:
            each.close()

    def _pass_on(self, ready, others):
        if ready is self.listener:
            with ready.accept()[0] as near:
                far = socket.create_connection(self.target)
                others[far] = near.dup()
                others[others[far]] = far
            return
        data = b""
        try:
            others[ready].sendall(data := ready.recv(65536))
        finally:
            if not data:
                others.pop(others[ready]).close()
                others.pop(ready).close()

    def close(self):
        self.ending.set()
        self.thread.join()
