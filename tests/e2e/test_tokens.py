"""Named tokens: roles, owners and quotas. Also labels and leases, and reloading on SIGHUP."""

import re
import signal
import time

import pytest
from harness import BUSY, eventually, famid, form

TOKENS = """# name role token quotas
boss admin boss-secret
ann  write ann-secret consoles=3
bob\tWRITE\tbob-secret  # no quotas

page read page/secret+
"""
RAM_ENV = {"observation": {"kind": "ram"}}


@pytest.fixture
def team(serve, tmp_path):
    """team(*flags) gives the daemon, which calls as its admin, and a client each for ann, bob and page."""
    clients = []

    def start(*flags, tokens=TOKENS):
        (tmp_path / "tokens").write_text(tokens)
        daemon = serve("--tokens", tmp_path / "tokens", "--log-level", "info", *flags)
        clients.extend(daemon.client() for _ in range(3))
        secrets = ["boss-secret", "ann-secret", "bob-secret", "page/secret+"]
        for client, secret in zip([daemon, *clients[-3:]], secrets, strict=True):
            client.headers = {"Authorization": f"Bearer {secret}"}
        return daemon, *clients[-3:]

    yield start
    for client in clients:
        client.close()


def operations(api):
    paths = api.get("/v1/openapi.json").ok()["paths"]
    return [(method.upper(), path) for path in paths for method in paths[path] if method != "parameters"]


def test_a_read_token_may_get_every_route_and_call_no_other(team):
    boss, _, _, page = team()
    for method, path in operations(boss):
        reply = page.request("HEAD" if method == "GET" else method, re.sub(r"{\w+}", "x", path))
        if method == "GET":
            assert reply.status not in (401, 403), path
        else:
            assert "page" in reply.problem(403, "forbidden_role")
    page.post("/v1/roms", bytes(1 << 20)).problem(403, "forbidden_role")


def test_what_a_token_makes_is_its_own_to_change(team):
    boss, ann, bob, _ = team()
    rom = ann.upload(BUSY)
    instance, env = ann.instance(rom), ann.post("/v1/envs", {"rom": rom} | RAM_ENV).headers["Location"]
    movie = form(movie=("a.sol", b"|..|........|\n"), options=b'{"rom": "%s"}' % rom.encode())
    run, snapshot = ann.post("/v1/verifications?wait=60", **movie), ann.post(instance + "/snapshots")
    paths = [env, instance, run.headers["Location"], snapshot.headers["Location"], f"/v1/roms/{rom}"]
    things = {path.split("/")[2]: path for path in paths}
    allowed = set()
    for method, path in operations(boss):
        if method != "GET" and (match := re.fullmatch(r"/v1/([\w-]+)/{id}(.*)", path)) and match[1] in things:
            reply = bob.request(method, things[match[1]] + re.sub(r"{\w+}", "ram", match[2]))
            if reply.status == 403:
                assert "ann" in reply.problem(403, "not_owner")
            else:
                allowed.add(match[2])
    assert allowed == {"/fork", "/snapshots", "/convert", "/patch", "/desync", "/saves/{name}"}
    for collection in ["/v1/instances", "/v1/snapshots"]:
        hers, his = bob.items(collection)
        assert (hers["owner"], his["owner"]) == ("ann", "bob")
        bob.delete(f"{collection}/{his['id']}").ok()
    demo = bob.items("/v1/roms")[0]["id"]
    assert "admin" in bob.delete(f"/v1/roms/{demo}").problem(403, "not_owner")
    ann.post(instance + "/step").ok()
    boss.post(instance + "/step").ok()
    for path in things.values():
        bob.get(path).ok()
        ann.delete(path).ok()
        bob.delete(path).problem(404)


def test_a_quota_of_consoles_covers_instances_forks_and_environments(team):
    _, ann, bob, _ = team()
    rom = ann.upload(BUSY)
    instance = ann.instance(rom)
    assert "3 consoles" in ann.post("/v1/envs", {"rom": rom, "count": 3} | RAM_ENV).problem(429, "console_quota")
    env = ann.post("/v1/envs", {"rom": rom, "count": 2} | RAM_ENV).headers["Location"]
    ann.post("/v1/instances", {"rom": rom}).problem(429, "console_quota")
    ann.post(instance + "/fork").problem(429, "console_quota")
    bob.post(instance + "/fork").ok(201)
    ann.delete(env).ok()
    ann.post(instance + "/fork").ok(201)
    assert ann.metric("famid_consoles") == 3


def test_only_a_read_token_may_be_in_the_url_where_any_page_can_show_its_pictures(team):
    boss, *_ = team()
    picture, token = boss.instance(boss.upload(BUSY)) + "/screenshot", "access_token=page%2Fsecret+"
    browser, img = boss.client(), {"Sec-Fetch-Site": "cross-site", "Sec-Fetch-Dest": "image"}
    assert browser.get(f"{picture}?{token}", img).ok() == boss.get(picture).ok()
    for query in [f"{token}&scale=2", f"scale=2&{token}", f"scale=2&{token}&format=png"]:
        assert browser.get(f"{picture}?{query}", img).ok() == boss.get(picture + "?scale=2").ok()
    for wrong in ["ann-secret", "boss-secret", "", "%ff"]:
        browser.get(f"{picture}?access_token={wrong}", img).problem(401)
    browser.post(f"/v1/roms?{token}", BUSY).problem(403, "forbidden_role")
    assert "secret" not in boss.log()
    browser.close()


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_tokens_from_windows_work_beside_a_token_file(serve, tmp_path, encoding):
    (tmp_path / "tokens").write_bytes(TOKENS.replace("\n", "\r\n").encode(encoding))
    (tmp_path / "token").write_text("old")
    api = serve("--tokens", tmp_path / "tokens", "--token-file", tmp_path / "token")
    rom = api.post("/v1/roms", BUSY, {"Authorization": "Bearer ann-secret"}).ok()["id"]
    api.delete(f"/v1/roms/{rom}", {"Authorization": "Bearer old"}).ok()


@pytest.mark.parametrize(
    "line",
    ["a hush", "a hush read", "a/b read hush", "a" * 33 + " read hush", "a read hushé", "a read first"]
    + [f"a read hush {quota}" for quota in ["hush", "consoles=0", "disk=1", "store_bytes=1X", "consoles=1 consoles=2"]],
)
def test_a_wrong_line_is_named_and_not_quoted(tmp_path, line):
    (tmp_path / "tokens").write_text(f"b admin first\r\n{line}\n")
    result = famid("serve", "--listen", "127.0.0.1:0", "--in-memory", "--tokens", tmp_path / "tokens")
    assert result.returncode == 1 and "Line 2" in result.stderr and "hush" not in result.stderr


def test_sighup_reloads_the_tokens_unless_they_are_wrong(team, tmp_path):
    boss, ann, bob, _ = team()
    instance = ann.instance(ann.upload(BUSY))
    (tmp_path / "tokens").write_text("ann write bob-secret\n")
    boss.process.send_signal(signal.SIGHUP)
    eventually(lambda: ann.get(instance).status == 401)
    bob.post(instance + "/step").ok()
    (tmp_path / "tokens").write_text("")
    boss.process.send_signal(signal.SIGHUP)
    eventually(lambda: "The tokens stay as they were" in boss.log())
    bob.post(instance + "/step").ok()
    ann.get(instance).problem(401)


def test_a_lease_ends_what_no_call_names_and_lists_show_labels_and_last_use(serve):
    api = serve()
    rom, terms = api.upload(BUSY), {"label": "<run> é", "lease": 2}
    kept, renewed = api.instance(rom), api.instance(rom, **terms)
    env = api.post("/v1/envs", {"rom": rom} | RAM_ENV | terms).ok()
    fork = api.post(renewed + "/fork").ok()
    assert all(item | terms | {"owner": None} == item for item in [env, fork, *api.items("/v1/envs")])
    start = time.monotonic()
    eventually(lambda: api.get(renewed).ok() and not api.items("/v1/envs") and len(api.items("/v1/instances")) == 2)
    assert time.monotonic() - start > 1
    assert "lease" in api.get(f"/v1/instances/{fork['id']}").problem(404)
    api.post(kept + "/step").ok()
    stepped, looked_at = api.items("/v1/instances")
    assert (stepped["label"], stepped["lease"]) == (None, None) and stepped["last_used"] > looked_at["last_used"]
    for wrong in [{"lease": 0}, {"label": "x" * 256}]:
        api.post("/v1/instances", {"rom": rom} | wrong).problem(400)


def test_a_token_from_a_pipe_is_kept_when_the_files_are_reloaded(serve, tmp_path):
    (tmp_path / "tokens").write_text("ann read one")
    piped = ["bash", "-c", 'exec "$@" <<<piped', "bash"]
    api = serve("--token-file", "-", "--tokens", tmp_path / "tokens", prefix=piped)
    (tmp_path / "tokens").write_text("ann read two")
    api.process.send_signal(signal.SIGHUP)
    eventually(lambda: api.get("/v1/roms?access_token=two").status == 200)
    api.get("/v1/roms", {"Authorization": "Bearer piped"}).ok()
