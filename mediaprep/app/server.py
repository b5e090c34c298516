"""Run the app on this computer's loopback address, until it is told to quit."""

import logging
import secrets
import socket
import sys
import threading
import time
import webbrowser
from collections.abc import Callable

from waitress.channel import HTTPChannel
from waitress.parser import HTTPRequestParser
from waitress.server import BaseWSGIServer, create_server

import mediaprep
from mediaprep.app.guard import HOST, Guard
from mediaprep.app.memory import Memory
from mediaprep.app.site import LARGEST_REPORT, create_site


def serve(port: int, browser: bool, announce: Callable[[str], None]) -> None:
    """`announce` is given the address to open, once it can be opened."""
    listener = _listen(port)
    memory, guard = Memory(), Guard(secrets.token_urlsafe(24), listener.getsockname()[1])
    for name in ("waitress", "waitress.queue"):  # they would log addresses, and so the key
        logging.getLogger(name).disabled = True
    server = create_server(
        guard.around(create_site(memory)),
        sockets=[listener],
        threads=8,
        ident="mediaprep",
        max_request_body_size=2 * LARGEST_REPORT,  # below this, the app refuses in its own words
    )
    assert isinstance(server, BaseWSGIServer)
    server.channel_class = _channel(guard)
    threading.Thread(target=server.run, daemon=True).start()
    announce(guard.address)
    if browser:  # a text browser would not return until it was closed
        threading.Thread(target=webbrowser.open, args=[guard.address], daemon=True).start()
    try:
        while not memory.quitting.wait(0.2):  # a timeout lets Ctrl-C in on Windows
            pass
        time.sleep(0.5)  # for the last page and its styles
    finally:
        memory.jobs.stop_all()


def _channel(guard: Guard) -> type[HTTPChannel]:
    """waitress would store a whole body before the guard had seen the request."""

    class Parser(HTTPRequestParser):
        path: str

        def parse_header(self, header_plus: bytes) -> None:
            super().parse_header(header_plus)
            if guard.refuses(str(self.command), self.path, self.headers):
                self.body_rcv, self.content_length, self.expect_continue = None, 0, False
                self.headers = {**self.headers, "CONNECTION": "close"}

    class Channel(HTTPChannel):
        parser_class = Parser

    return Channel


def _listen(port: int) -> socket.socket:
    listener = socket.socket()
    try:
        if sys.platform == "win32":  # or another user's program could take the port over
            listener.setsockopt(socket.SOL_SOCKET, socket.SO_EXCLUSIVEADDRUSE, 1)
        else:
            listener.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        listener.bind((HOST, port))
    except OSError as error:
        listener.close()
        finding = mediaprep.Finding("port-refused", f"port {port}: {error.strerror}")
        raise mediaprep.MediaprepError([finding]) from None
    return listener
