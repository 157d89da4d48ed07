"""Who may use `--web`, and what slow and broken clients do to it."""

import contextlib
import http.client
import select
import socket
from urllib.parse import urlsplit

import pytest
import websocket
from support.command import DEADLINE
from support.plugins import clap
from support.surfaces import WebClient, layer, layout


def get(url, target=None, method="GET", **headers):
    parts = urlsplit(url)
    with contextlib.closing(http.client.HTTPConnection("127.0.0.1", parts.port, timeout=DEADLINE)) as connection:
        connection.request(method, target or f"/?{parts.query}", headers=headers)
        with connection.getresponse() as response:
            return response.status


def listening_addresses(port):
    with open("/proc/net/tcp") as table:
        entries = [line.split() for line in table]
    places = [entry[1].split(":") for entry in entries if entry[3] == "0A"]
    return [socket.inet_ntoa(bytes.fromhex(host)[::-1]) for host, own in places if int(own, 16) == port]


def test_the_page_and_its_socket_need_the_token_and_their_own_origin(live):
    url, other = (live("-p", clap("Values"), "--web").url for _ in range(2))
    port, token = urlsplit(url).port, urlsplit(url).query
    assert listening_addresses(port) == ["127.0.0.1"]
    assert (get(url), get(url, Host=f"localhost:{port}")) == (200, 200)
    for query in ("", "token=", token[:-1], token + "0", urlsplit(other).query):
        assert get(url, f"/?{query}") == 403
        with pytest.raises(websocket.WebSocketBadStatusException, match="403"):
            WebClient(url.replace(token, query))
    for origin in ("http://other.invalid", "null", f"http://127.0.0.1:{urlsplit(other).port}"):
        with pytest.raises(websocket.WebSocketBadStatusException, match="403"):
            WebClient(url, origin=origin)
    assert get(url, Host=f"other.invalid:{port}", Origin=f"http://other.invalid:{port}") == 403
    assert (get(url, f"/layout.xml?{token}"), get(url, method="POST")) == (404, 405)


def test_a_client_that_stops_reading_holds_up_nothing(live, closing):
    # Several times what the kernel buffers.
    heavy = [layer("knob", 10, "x" * 16000, "x") + layer("fader", 10, "y" * 16000, "y")] * 256
    run = live("-p", clap("Values"), "--layout", layout([layer("knob", 10)], heavy), "--web")
    stalled = closing(WebClient(run.url, sockopt=[(socket.SOL_SOCKET, socket.SO_RCVBUF, 4096)]))
    stalled.send("next")
    assert select.select([stalled.socket.sock], [], [], DEADLINE)[0]
    mover, watcher = closing(WebClient(run.url)), closing(WebClient(run.url))
    for value in (0.25, 0.5, 0.75):
        mover.send("move", control=0, to=value)
        run.hears(value)
        assert watcher.next("values")[0]["position"] == value
    run.stop()


def test_a_broken_client_lets_go_and_harms_no_other(live, closing):
    run = live("-p", clap("Values"), "--layout", layout([layer("switch", 10, switchStyle="push")]), "--web")
    unfinished = closing(socket.create_connection(("127.0.0.1", urlsplit(run.url).port)))
    unfinished.sendall(b"GET /?tok")
    endings = [
        lambda client: client.socket.shutdown(),
        lambda client: client.socket.send("x" * 70000),
        lambda client: (client.socket.sock.sendall(b"\x81\xfe\x10"), client.socket.shutdown()),
    ]
    for end in endings:
        client = closing(WebClient(run.url))
        client.socket.send("{")
        assert "does not understand" in client.next("error")
        client.send("press", control=0)
        run.hears(1)
        end(client)
        run.hears(0)
    run.stop()


def test_a_browser_too_many_is_refused(live, closing):
    run = live("-p", clap("Values"), "--web")
    clients = []
    with pytest.raises(websocket.WebSocketBadStatusException, match="Too many browsers"):
        for _ in range(33):
            clients.append(closing(WebClient(run.url)))
            for client in clients:
                client.socket.pong()
    assert len(clients) == 32


@pytest.mark.parametrize(("option", "kind"), [("--web", socket.SOCK_STREAM), ("--osc", socket.SOCK_DGRAM)])
def test_a_port_that_cannot_be_had_is_refused(trimpot, jackd, option, kind):
    jackd.client("waiter")
    with socket.socket(socket.AF_INET, kind) as taken:
        taken.bind(("127.0.0.1", 0))
        port = taken.getsockname()[1]
        message = trimpot.refuses("live", "-p", clap("Values"), option, port)
    assert f"{option}: cannot listen on 127.0.0.1:{port}: Address already in use" in message
    assert '"70000" is no port' in trimpot.refuses("live", "-p", clap("Values"), option, 70000)
