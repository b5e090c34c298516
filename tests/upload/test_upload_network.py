"""`upload` through logins, proxies, certificates, redirects and outages."""

import contextlib
import os
import socket
import ssl
import subprocess
import sys
import tempfile
import time
import urllib.request
from pathlib import Path

import httpx
import pytest
from support import OK, WINDOWS, program, text_run
from upload_support import FOREVER, arguments, assert_complete, upload
from webdav_server import listening, tunnelling_proxy, write_certificate

from mediaprep.upload import login, retrying
from mediaprep.upload import proxy as proxies

pytestmark = pytest.mark.usefixtures("uploadable")
DIGEST = 'Digest realm="a, \\"b\\"", nonce=n, qop="auth-int, auth"'


@pytest.mark.parametrize(
    ("lines", "best"),
    [
        ([f"Negotiate, {DIGEST}"], "Digest (MD5"),
        ([f'Negotiate YII=, Basic realm = "Digest x=y", {DIGEST}, NTLM'], "Digest (MD5"),
        ([DIGEST, f"{DIGEST}, algorithm=SHA-256-sess", "Basic"], "Digest (SHA-256-sess"),
        ([f"{DIGEST}, algorithm=SHA3", ", basic realm=a"], "basic"),
        (["Digest nonce=n, qop=auth-int", "Bearer realm=Basic", "NTLM"], None),
    ],
)
def test_the_best_challenge_is_found(lines, best):
    found = max(login.challenges(lines), key=lambda challenge: challenge.rank)
    assert str(found).startswith(best) if best else not found.rank
    assert found.rank < 2 or found.parameters["realm"] == 'a, "b"'


def test_the_answer_is_that_of_rfc_7616(monkeypatch):
    """The example in section 3.9.1."""
    monkeypatch.setattr(
        login.secrets, "token_hex", lambda _: "f2/wE4q74E6zIJEtWaHKaf5wv/H5QzzpXusqGemxURZJ"
    )
    asked = 'Digest realm="http-auth@example.org", qop="auth", algorithm=SHA-256, nonce="7ypf/xlj9XXwfDPEoM4URrv/xwf94BcCAzFZH4GiTo0v"'
    flow = login.Login("Mufasa", "Circle of Life").auth_flow(
        httpx.Request("GET", "http://a/dir/index.html")
    )
    refusal = httpx.Response(401, headers={"WWW-Authenticate": asked}, request=next(flow))
    answer = flow.send(refusal).headers["Authorization"]
    assert 'response="753927fa0e85d155564e2e272a28d1802ca10daf4496794697cf8db5856cb6c1"' in answer


@pytest.mark.parametrize("headers", [[("WWW-Authenticate", "Negotiate, NTLM")], []])
def test_no_password_goes_unasked(server, headers):
    server.fail("PROPFIND", None, "401 No", FOREVER, headers)
    answer = upload(server.url)
    assert answer.outcome == (3, {"login-unsupported"}) and len(server.requests) == 1
    assert ("Negotiate or NTLM" in answer.says("login-unsupported")) == bool(headers)


@pytest.mark.parametrize("form", ["der", "utf-16", "junk"])
def test_an_authoritys_file(server, tmp_path, form):
    pem = write_certificate(tmp_path / "server.pem").read_text()
    der = ssl.PEM_cert_to_DER_cert(pem.partition("-----BEGIN PRIVATE")[0])
    Path("ca.cer").write_bytes({"der": der, "utf-16": pem.encode("utf-16"), "junk": b"\0a"}[form])
    with listening(server, tmp_path / "server.pem") as address:
        answer = upload(f"{address}/inbox", "--ca-file", "ca.cer")
    assert "PEM or DER" in answer.says("path-unreadable") if form == "junk" else answer["closed"]


@pytest.mark.parametrize("method", ["PUT", "GET", "PROPFIND"])
def test_a_redirect_within_the_origin_is_followed(server, folder, method):
    server.fail(method, "a.veo", "307 Moved", headers=[("Location", "/inbox/a.veo?here")])
    assert upload(server.url, *["--quick"] * (method == "PROPFIND")).outcome == OK
    assert any(environ["QUERY_STRING"] == "here" for _, _, environ in server.requests)
    assert_complete(server, folder)


def test_an_ending_that_the_server_does_not_give(server, folder):
    server.fail("GET", "a.veo", "404 Not Found", FOREVER)
    answer = upload(server.url)
    assert answer["confirmed_by"] == "size" and answer.found("confirmed-by-size")
    assert server.puts().count("a.veo") == 1 and ("GET", "b.veo.zip") in [
        r[:2] for r in server.requests
    ]


def test_a_long_lock_is_outwaited_but_not_for_ever(server, folder, waits):
    server.fail("PUT", "a.veo", "423 Locked", FOREVER)
    assert "for 60 seconds" in upload(server.url, "--retry-for", "60").says("upload-failed")
    assert sum(waits) == 60
    server.faults.clear()
    server.fail("PUT", "a.veo", "423 Locked", times=40)
    assert upload(server.url).outcome == OK and sum(waits) > 60 + 500


def test_a_wait_is_shown(server, monkeypatch):
    monkeypatch.setattr(retrying, "_FIRST_WAIT", 0.01)
    server.fail("PUT", "a.veo", "503 Busy")
    assert (
        "Waiting to try again: the server answered 503" in text_run(*arguments(server.url)).stderr
    )


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]


def test_a_wrong_address_fails_at_once(waits):
    answer = upload(f"http://127.0.0.1:{free_port()}/inbox")
    assert answer.outcome == (3, {"inbox-unreachable"}) and not waits


@pytest.fixture
def squid():
    """It asks for a Basic login, and reaches only this machine."""
    command, port = program("squid"), free_port()
    with tempfile.TemporaryDirectory() as folder:  # which Squid's own user must be able to enter
        Path(folder).chmod(0o777)
        Path(folder, "conf").write_text(
            f"http_port 127.0.0.1:{port}\npid_filename none\ncache_log {folder}/log\naccess_log none\n"
            "visible_hostname test\npinger_enable off\nshutdown_lifetime 0 seconds\n"
            "dns_nameservers 127.0.0.1\nauth_param basic program /usr/lib/squid/basic_fake_auth\n"
            "auth_param basic children 1\nacl known proxy_auth REQUIRED\n"
            "http_access deny !to_localhost\nhttp_access allow known\n"
        )
        process = subprocess.Popen([command, "-N", "-n", f"t{port}", "-f", f"{folder}/conf"])
        for _ in range(200):
            with contextlib.suppress(OSError), socket.create_connection(("127.0.0.1", port)):
                break
            time.sleep(0.05)
        yield f"127.0.0.1:{port}"
        process.terminate()
        process.wait()


@pytest.mark.parametrize("is_secure", [True, False])
def test_through_squid(server, folder, tmp_path, squid, waits, is_secure):
    certificate = write_certificate(tmp_path / "ca.pem")
    with listening(server, certificate if is_secure else None) as address:
        options = (f"{address}/inbox", "--ca-file", certificate, "--proxy")
        assert "wants Basic" in upload(*options, squid).says("proxy-refused")
        nowhere = f"{address.rpartition(':')[0]}:{free_port()}"
        lost = upload(nowhere, *options[1:], f"http://me:hunter2@{squid}")
        assert "the proxy answered 503" in lost.says("inbox-unreachable") and not waits
        assert "hunter2" not in str(lost.data)
        assert upload(*options, f"http://me:hunter2@{squid}").outcome == OK
    assert_complete(server, folder)


@pytest.mark.skipif(not WINDOWS, reason="needs Windows")
def test_windows_proxy_script(server, folder, tmp_path, monkeypatch):
    """Windows runs the script. Only its address is put in place of the registry's."""
    from mediaprep.upload import pac

    def script(environ, start_response):
        start_response("200 OK", [("Content-Type", "application/x-ns-proxy-autoconfig")])
        return [b'function FindProxyForURL(url, host) { return "PROXY %b"; }' % proxy[7:].encode()]

    certificate = write_certificate(tmp_path / "ca.pem")
    with tunnelling_proxy() as (proxy, ports), listening(script) as home:
        monkeypatch.setattr(pac, "_from_policy", lambda: f"{home}/proxy.pac")
        with listening(server, certificate) as address:
            assert upload(f"{address}/inbox", "--ca-file", certificate).outcome == OK and ports
    monkeypatch.setattr(pac, "_from_policy", lambda: f"{home}/other.pac")  # the first is cached
    said = upload(f"http://127.0.0.1:{free_port()}/inbox").says("inbox-unreachable")
    assert "proxy script that could not be followed" in said


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux's store can be named by a variable")
def test_an_authoritys_file_adds_to_the_systems_trust(server, tmp_path, monkeypatch):
    certificate = write_certificate(tmp_path / "system.pem")
    options = ("--look", "--ca-file", write_certificate(tmp_path / "other.pem", "Another"))
    with listening(server, certificate) as address:
        assert "is not trusted" in upload(f"{address}/inbox", *options).says("inbox-unreachable")
        assert not server.requests
        monkeypatch.setenv("SSL_CERT_FILE", str(certificate))
        assert upload(f"{address}/inbox", *options).status == 0


@pytest.mark.parametrize("system", ["registry", "macosx_sysconf"])
def test_no_proxy_alone_does_not_hide_the_systems_proxy(monkeypatch, system):
    """Only the addresses are judged here: nothing connects."""
    for name in [name for name in os.environ if name.lower().endswith("_proxy")]:
        monkeypatch.delenv(name)
    if WINDOWS:
        monkeypatch.setattr("mediaprep.upload.pac.proxies", lambda *_, **__: None)
    fixed = "http://127.0.0.1:3128"
    settings = vars(urllib.request)
    monkeypatch.setitem(settings, f"getproxies_{system}", lambda: {"https": fixed})
    monkeypatch.setitem(settings, f"proxy_bypass_{system}", lambda host: host == "near.invalid")
    monkeypatch.setenv("no_proxy", "intranet.invalid")
    for host, expected in (("inbox", fixed), ("intranet", None), ("near", None)):
        assert proxies.route(httpx.URL(f"https://{host}.invalid/"), None, False).proxy == expected


@pytest.mark.parametrize("last", ["proxy", "DIRECT"])
def test_a_scripts_later_choices_are_tried(server, folder, tmp_path, monkeypatch, last):
    certificate = write_certificate(tmp_path / "ca.pem")
    with (
        socket.socket() as down,
        tunnelling_proxy() as (working, ports),
        listening(server, certificate) as address,
    ):
        down.bind(("127.0.0.1", 0))  # and never listens
        first = f"127.0.0.1:{down.getsockname()[1]}"
        answer = f"{first}; socks={first};{working[7:] if last == 'proxy' else last}"
        monkeypatch.setattr(proxies, "_configured", lambda _: (proxies.script_choices(answer), ""))
        assert upload(f"{address}/inbox", "--ca-file", certificate).outcome == OK
        assert bool(ports) == (last == "proxy")
    assert_complete(server, folder)
