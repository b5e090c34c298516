"""A real WsgiDAV server on loopback, with faults put in front of it."""

import datetime
import ipaddress
import socket
import threading
from contextlib import contextmanager

from cheroot import wsgi
from cheroot.ssl.builtin import BuiltinSSLAdapter
from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import ec
from wsgidav.wsgidav_app import WsgiDAVApp

USER, PASSWORD = "set-1", "s3cret pass"


class Server:
    def __init__(self, folder, digest):
        self.folder = folder
        self.url = None
        self.requests = []  # method, name, environment
        self.faults = []
        self._dav = WsgiDAVApp(
            {
                "provider_mapping": {"/inbox": str(folder)},
                "simple_dc": {"user_mapping": {"*": {USER: {"password": PASSWORD}}}},
                "http_authenticator": {
                    "accept_basic": not digest,
                    "accept_digest": digest,
                    "default_to_digest": digest,
                },
                "logging": {"enable": False},
                "verbose": 0,
            }
        )

    def fail(self, method, name, answer, times=1, headers=()):
        """Answer with a status line, "drop" or a function, instead of serving the request."""
        self.faults += [(method, name, answer, list(headers))] * times

    def puts(self):
        return [name for method, name, _ in self.requests if method == "PUT"]

    def __call__(self, environ, start_response):
        method = environ["REQUEST_METHOD"]
        name = environ["PATH_INFO"].encode("latin-1").decode().rpartition("/")[2]
        self.requests.append((method, name, dict(environ)))
        fault = next((f for f in self.faults if f[0] == method and f[1] in (name, None)), None)
        if not fault:
            return self._dav(environ, start_response)
        self.faults.remove(fault)
        _, _, answer, headers = fault
        body = environ["wsgi.input"].read()
        if answer == "drop":
            (self.folder / name).write_bytes(body[: len(body) // 2]) if method == "PUT" else None
            environ["test.socket"].shutdown(socket.SHUT_RDWR)
        elif callable(answer):
            answer(body)
        status = answer if isinstance(answer, str) and answer != "drop" else "201 Created"
        start_response(status, [("Content-Length", "0"), *headers])
        return []


class _Gateway(wsgi.Gateway_10):
    def get_environ(self):
        return {**super().get_environ(), "test.socket": self.req.conn.socket}


@contextmanager
def listening(application, certificate=None):
    """Serve on a free loopback port, and give the server's address."""
    server = wsgi.Server(("127.0.0.1", 0), application, numthreads=2, shutdown_timeout=1)
    server.gateway = _Gateway
    server.expiration_interval = 0.02
    server.error_log = lambda *arguments, **options: None
    if certificate:
        server.ssl_adapter = BuiltinSSLAdapter(str(certificate), str(certificate))
    server.prepare()
    thread = threading.Thread(target=server.serve, daemon=True)
    thread.start()
    try:
        yield f"http{'s' if certificate else ''}://127.0.0.1:{server.bind_addr[1]}"
    finally:
        server.stop()
        thread.join()


@contextmanager
def tunnelling_proxy():
    """A CONNECT proxy for loopback only. Gives its address and the ports that were asked for."""
    ports = []

    def pump(source, sink):
        try:
            while data := source.recv(65536):
                sink.sendall(data)
            sink.shutdown(socket.SHUT_WR)
        except OSError:
            pass

    def accept(listener):
        try:
            while True:
                client, _ = listener.accept()
                ports.append(int(client.recv(4096).split()[1].split(b":")[1]))
                upstream = socket.create_connection(("127.0.0.1", ports[-1]))
                client.sendall(b"HTTP/1.1 200 OK\r\n\r\n")
                for ends in ((client, upstream), (upstream, client)):
                    threading.Thread(target=pump, args=ends, daemon=True).start()
        except OSError:
            pass

    with socket.create_server(("127.0.0.1", 0)) as listener:
        threading.Thread(target=accept, args=(listener,), daemon=True).start()
        yield f"http://127.0.0.1:{listener.getsockname()[1]}", ports


def write_certificate(path, subject="Test inbox"):
    """A self-signed certificate for 127.0.0.1, with its key."""
    key = ec.generate_private_key(ec.SECP256R1())
    name, now = x509.Name.from_rfc4514_string(f"CN={subject}"), datetime.datetime.now(datetime.UTC)
    day, address = datetime.timedelta(days=1), x509.IPAddress(ipaddress.ip_address("127.0.0.1"))
    certificate = (
        x509.CertificateBuilder(name, name, key.public_key(), 1, now - day, now + day)
        .add_extension(x509.SubjectAlternativeName([address]), critical=False)
        .sign(key, hashes.SHA256())
    )
    pem = serialization.Encoding.PEM
    private = key.private_bytes(
        pem, serialization.PrivateFormat.PKCS8, serialization.NoEncryption()
    )
    path.write_bytes(certificate.public_bytes(pem) + private)
    return path
