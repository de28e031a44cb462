import http.client
import json
import signal
import ssl
import subprocess
import sys

import pytest
from harness import BUSY, Client, eventually, famid

TOKEN = "s3cret-t0ken"
BEARER = {"Authorization": f"Bearer {TOKEN}"}
DASHBOARD = "https://dash.example:8443"


@pytest.fixture
def token_file(tmp_path):
    (tmp_path / "token").write_text(TOKEN + "\n")
    return tmp_path / "token"


def test_an_address_other_than_loopback_needs_a_token(tmp_path):
    result = famid("serve", "--listen", "0.0.0.0:0", "--data", tmp_path / "data")
    assert result.returncode == 2 and "--token-file" in result.stderr and "--no-auth" in result.stderr
    assert not (tmp_path / "data").exists()


# Runs beside a daemon in its private network, and prints the status of a request with each set of headers.
INSIDE = """
import fcntl, http.client, json, socket, struct, sys
fcntl.ioctl(socket.socket(), 0x8914, struct.pack("16sH22x", b"lo", 1))  # SIOCSIFFLAGS, IFF_UP
for headers in json.loads(sys.argv[2]):
    connection = http.client.HTTPConnection("127.0.0.1", int(sys.argv[1]))
    connection.request("GET", "/v1/roms", headers=headers)
    print(connection.getresponse().status)
"""


@pytest.fixture
def on_every_address(serve):
    """Starts a daemon on 0.0.0.0 in a network that nothing else can reach. Gives a function to ask it with."""
    private = ["unshare", "--user", "--map-root-user", "--net"]
    if subprocess.run([*private, "true"]).returncode:
        pytest.skip("this system allows no private network")

    def start(*flags):
        daemon = serve(*flags, listen="0.0.0.0:0", prefix=private)
        enter = ["nsenter", f"--target={daemon.process.pid}", "--user", "--net", "--preserve-credentials"]

        def statuses(*requests):
            command = [*enter, sys.executable, "-c", INSIDE, str(daemon.port), json.dumps(requests)]
            return [int(status) for status in subprocess.check_output(command, timeout=60).split()]

        return statuses

    return start


def test_no_auth_lets_in_any_client_but_no_other_site_s_page(on_every_address):
    statuses = on_every_address("--no-auth", "--allow-host", "famid.example")
    hosts = ["192.0.2.7:6502", "[2001:db8::7]", "localhost", "famid:6502", "famid.example"]
    assert statuses(*({"Host": host} for host in hosts)) == [200] * 5
    assert statuses({"Host": "other.example"}, {"Host": "famid."}, {"Origin": "http://other.example"}) == [403] * 3


@pytest.mark.parametrize("more", [[], ["--no-auth"]])
def test_with_a_token_an_open_address_answers_to_any_name_but_only_with_it(on_every_address, token_file, more):
    statuses, named = on_every_address("--token-file", token_file, *more), {"Host": "other.example"}
    assert statuses({}, named, named | BEARER, BEARER | {"Origin": "http://third.example"}) == [401, 401, 200, 403]


def test_the_paths_that_need_no_token_keep_no_stranger_s_body(serve, token_file):
    api = serve("--token-file", token_file, "--max-memory", "1M")
    values = b"[" + b"0," * 1_000_000 + b"0]"
    for method, path, status in [("GET", "/healthz", 400), ("GET", "/", 400), ("POST", "/", 405), ("POST", "/x", 404)]:
        for body in [values, iter([values[:99], values[99:]])]:
            api.request(method, path, body).problem(status)


def test_everything_under_v1_needs_the_token_and_it_is_never_logged(serve, token_file):
    api = serve("--token-file", token_file, "--log-level", "debug")
    for wrong in ["", "Bearer", "Bearer ", f"Bearer {TOKEN}x", f"Bearer {TOKEN[:-1]}", f"Basic {TOKEN}", TOKEN]:
        reply = api.get("/v1/roms", {"Authorization": wrong})
        reply.problem(401)
        assert reply.headers["WWW-Authenticate"].startswith("Bearer")
    for path in ["/v1/openapi.json", "/v1/nothing", f"/v1/roms?token={TOKEN}", api.url + "/v1/roms"]:
        api.get(path).problem(401)
    for path in ["//v1/roms", "/%761/roms", "/x/../v1/roms"]:
        api.get(path).problem(404)
    api.post("/v1/roms", BUSY * 400).problem(401)
    api.get("/v1/roms", {"Authorization": f"bearer  {TOKEN}"}).ok()
    api.get("/healthz").ok()
    api.get("/").ok()
    assert "/v1/roms 401" in api.log() and TOKEN[:-1] not in api.log()


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_token_file_from_windows_holds_the_same_token(serve, token_file, encoding):
    token_file.write_bytes(f"{TOKEN}\r\n".encode(encoding))
    serve("--token-file", token_file).get("/v1/roms", BEARER).ok()


def test_an_empty_token_file_is_refused(token_file, tmp_path):
    token_file.write_text(" \n")
    result = famid("serve", "--listen", "127.0.0.1:0", "--data", tmp_path, "--token-file", token_file)
    assert result.returncode == 1 and "token" in result.stderr


def test_a_name_that_someone_else_points_at_the_daemon_is_refused(serve):
    api = serve("--allow-host", "famid.example")
    for host in ["other.example", "localhost.other.example:1", "127.0.0.1.other.example", "other"]:
        assert "--allow-host" in api.get("/healthz", {"Host": host}).problem(403, "forbidden_host")
    for host in ["localhost", "LOCALHOST:80", "127.0.0.1:1", "[::1]:6502", "famid.example:443"]:
        api.get("/healthz", {"Host": host}).ok()


def test_a_host_or_an_origin_is_taken_as_it_is_meant_or_else_refused(serve):
    api = serve("--allow-host=a.example:8443", "--cors-origin=https://b.example:443/", "--cors-origin=http://c:80")
    for headers in [{"Host": "a.example:8443"}, {"Origin": "https://b.example"}, {"Origin": "http://c"}]:
        api.get("/healthz", headers).ok()
    api.get("/healthz", {"Origin": "http://b.example"}).problem(403)
    for flag in ["--allow-host=https://a.example", "--allow-host=*.example", "--cors-origin=https://*.example"]:
        assert famid("serve", "--listen", "127.0.0.1:0", "--in-memory", flag).returncode == 2


def test_another_site_s_page_can_neither_drive_nor_read(api, shared_daemon):
    for origin in ["https://other.example", "null", "http://127.0.0.1:1", shared_daemon.url + ".other.example"]:
        reply = api.post("/v1/roms", BUSY, {"Origin": origin, "Content-Type": "text/plain"})
        reply.problem(403, "forbidden_origin")
        assert "Access-Control-Allow-Origin" not in reply.headers
    api.get("/v1/roms", {"Sec-Fetch-Site": "cross-site", "Sec-Fetch-Dest": "image"}).problem(403)
    api.get("/", {"Sec-Fetch-Site": "cross-site", "Sec-Fetch-Dest": "document"}).ok()
    api.post("/v1/roms", BUSY, {"Origin": shared_daemon.url, "Sec-Fetch-Site": "same-origin"}).ok()


def test_a_chosen_origin_gets_its_preflight_and_can_read_errors_too(serve, token_file):
    api = serve("--cors-origin", "http://first.example", "--cors-origin", DASHBOARD + "/", "--token-file", token_file)
    ask = {"Access-Control-Request-Method": "DELETE", "Access-Control-Request-Headers": "authorization"}
    preflight = api.request("OPTIONS", "/v1/roms/x", None, ask | {"Origin": DASHBOARD})
    assert preflight.status == 204 and "DELETE" in preflight.headers["Access-Control-Allow-Methods"]
    assert preflight.headers["Access-Control-Allow-Headers"] == "authorization"
    for headers, status in [(BEARER, 200), ({}, 401)]:
        reply = api.get("/v1/roms", headers | {"Origin": DASHBOARD})
        assert (reply.status, reply.headers["Access-Control-Allow-Origin"]) == (status, DASHBOARD)
    api.request("OPTIONS", "/v1/roms/x", None, ask | {"Origin": "https://dash.example"}).problem(403)


def make_certificate(folder, kind="ed25519"):
    certificate, key = folder / "cert.pem", folder / "key.pem"
    make = f"openssl req -x509 -newkey {kind} -nodes -subj /CN=test -addext subjectAltName=IP:127.0.0.1"
    subprocess.run([*make.split(), "-out", certificate, "-keyout", key], check=True, capture_output=True)
    return certificate, key


def test_tls_from_a_certificate_and_a_key(serve, tmp_path):
    certificate, key = make_certificate(tmp_path)
    daemon = serve("--tls-cert", certificate, "--tls-key", key)
    assert daemon.url.startswith("https://")
    context = ssl.create_default_context(cafile=certificate)
    api = Client(http.client.HTTPSConnection("127.0.0.1", daemon.port, context=context))
    assert api.post(api.instance(api.upload(BUSY)) + "/step", {"frames": 200}).ok()["frame"] == 200
    api.close()
    swapped = famid("serve", "--listen", "127.0.0.1:0", "--data", tmp_path, "--tls-cert", key, "--tls-key", certificate)
    assert swapped.returncode == 1 and "PEM" in swapped.stderr


def test_a_unix_socket_replaces_only_a_dead_daemon_s(serve, tmp_path_factory):
    folder = tmp_path_factory.mktemp("u")
    listen = f"unix:{folder}/s"
    first = serve(listen=listen)
    assert first.url == listen and (folder / "s").stat().st_mode & 0o007 == 0
    assert famid("serve", "--listen", listen, "--data", folder / "other").returncode == 1
    first.get("/healthz").ok()
    first.kill()
    second = serve(listen=listen)
    second.get("/healthz").ok()
    second.stop()
    assert not (folder / "s").exists()
    (folder / "s").write_text("mine")
    assert famid("serve", "--listen", listen, "--data", folder / "other").returncode == 1
    assert (folder / "s").read_text() == "mine"


def test_tls_1_2_takes_no_cipher_without_forward_secrecy(serve, tmp_path):
    certificate, key = make_certificate(tmp_path, "rsa:2048")
    daemon = serve("--tls-cert", certificate, "--tls-key", key)

    def handshake(ciphers):
        context = ssl.create_default_context(cafile=certificate)
        context.maximum_version = ssl.TLSVersion.TLSv1_2
        context.set_ciphers(ciphers)
        with daemon.socket() as raw, context.wrap_socket(raw, server_hostname="127.0.0.1") as tls:
            return tls.cipher()[0]

    assert handshake("kRSA:kECDHE").startswith("ECDHE")
    with pytest.raises((ssl.SSLError, ConnectionError)):
        handshake("kRSA")


def test_sighup_reloads_the_certificate_unless_the_key_is_another_s(serve, tmp_path):
    certificate, key = make_certificate(tmp_path)
    daemon = serve("--tls-cert", certificate, "--tls-key", key)
    context = ssl.create_default_context(cafile=certificate)
    connected = Client(http.client.HTTPSConnection("127.0.0.1", daemon.port, context=context))
    connected.get("/healthz").ok()
    old_key = key.read_text()
    make_certificate(tmp_path)
    second = certificate.read_text()
    daemon.process.send_signal(signal.SIGHUP)
    eventually(lambda: ssl.get_server_certificate(("127.0.0.1", daemon.port)) == second)
    connected.get("/healthz").ok()
    connected.close()
    make_certificate(tmp_path)
    key.write_text(old_key)
    daemon.process.send_signal(signal.SIGHUP)
    eventually(lambda: "The certificate stays as it was" in daemon.log())
    assert ssl.get_server_certificate(("127.0.0.1", daemon.port)) == second
