"""What the daemon does for the dashboard. The pages themselves are tested in a browser, by tests/dashboard."""

from harness import DEMO, ROOT, form

PAGES = ROOT / "server" / "dashboard"
TYPES = {".html": "text/html", ".css": "text/css", ".js": "text/javascript", ".svg": "image/svg+xml"}


def test_every_file_of_the_dashboard_is_built_in(api):
    assert api.get("/").ok() == (PAGES / "index.html").read_bytes()
    for path in PAGES.rglob("*"):
        if path.suffix in TYPES:
            reply = api.get(f"/dashboard/{path.relative_to(PAGES)}")
            assert reply.ok() == path.read_bytes() and reply.headers["Content-Type"].startswith(TYPES[path.suffix])
    for path in ["tsconfig.json", "ui/nothing.js", "ui/" + "x" * 500]:
        api.get("/dashboard/" + path).problem(404, "not_found")


def test_the_page_may_run_nothing_inline_and_load_nothing_from_elsewhere(api):
    policy = dict(part.strip().split(" ", 1) for part in api.get("/").headers["Content-Security-Policy"].split(";"))
    assert policy["default-src"] == policy["base-uri"] == policy["frame-ancestors"] == "'none'"
    assert policy.pop("require-trusted-types-for") == "'script'"
    assert set(" ".join(policy.values()).split()) == {"'none'", "'self'", "blob:"}


def test_health_says_whether_a_token_is_needed(api, serve, tmp_path):
    assert api.get("/healthz").ok()["token_required"] is False
    (tmp_path / "token").write_text("secret")
    assert serve("--token-file", tmp_path / "token").get("/healthz").ok()["token_required"] is True


def test_a_snapshot_has_the_picture_of_its_moment_in_its_own_region(api, demo):
    for region in ["ntsc", "pal"]:
        instance = api.instance(demo, region=region)
        api.post(instance + "/step", {"frames": 200}).ok()
        queries = ["", "?format=raw", "?format=rgb&scale=2"]
        pictures = [api.get(f"{instance}/screenshot{query}").ok() for query in queries]
        snapshot = "/v1/snapshots/" + api.post(instance + "/snapshots").ok(201)["id"]
        api.delete(instance).ok()
        assert [api.get(f"{snapshot}/screenshot{query}").ok() for query in queries] == pictures
        api.delete(snapshot).ok()
        api.get(snapshot + "/screenshot").problem(404, "not_found")


def test_verifications_can_be_listed_newest_first(serve):
    api = serve()
    instance = api.instance(api.upload(DEMO.read_bytes()), record=True)
    api.post(instance + "/step", {"frames": 5}).ok()
    movie = form(movie=("run.fm2", api.get(instance + "/movie").ok()))
    ids = [api.post("/v1/verifications?wait=30", **movie).ok(201)["id"] for _ in range(5)]
    assert [item["id"] for item in api.items("/v1/verifications?limit=2")] == ids
    assert [item["id"] for item in api.items("/v1/verifications?limit=2&order=desc")] == ids[::-1]
