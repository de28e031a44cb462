"""--keep-consoles, Idempotency-Key and Famid-Revision. FAMID_KILL_ROUNDS sets the rounds of kill -9."""

import os
import random
import sqlite3
import time
from contextlib import closing

import pytest
from harness import BUSY, DEMO, eventually, famid

KEEP = "--keep-consoles"
SECONDS_A_DAY = 86400


def kept(api):
    """What the store has of each instance and environment."""
    with closing(sqlite3.connect(api.data / "famid.sqlite3")) as store:
        return dict(store.execute("SELECT id, parts FROM kept_consoles"))


def without(description, *names):
    return {name: value for name, value in description.items() if name not in names}


def make_instances(api):
    rom = api.upload(DEMO.read_bytes())
    settings = [
        {"record": True, "region": "pal", "ram_init": {"seed": 7}, "four_score": True, "label": "ä", "lease": 900},
        {"record": True, "profile": "fceux", "audio": True},
        {"devices": {"port2": "zapper"}},
    ]
    paths = [api.instance(rom, **one) for one in settings]
    for path in paths:
        api.post(path + "/step", {"inputs": [0, ["Start"]] * 40}).ok()
    api.post(paths[1] + "/reset").ok()
    return paths


def play_instances(api, paths):
    step = {"frames": 30, "input": ["A"], "include": ["ram_sha1"]}
    seen = [api.get(path + "/screenshot").ok() for path in paths]
    seen += [api.post(path + "/step", step).ok() for path in paths]
    seen += [api.get(path + "/state").ok() for path in paths]
    return seen + [api.get(path + "/movie?format=fm2").ok() for path in paths[:2]]


def test_instances_come_back_with_their_ids_settings_and_recordings(serve, tmp_path):
    undisturbed = serve(data=tmp_path / "other")
    expected = play_instances(undisturbed, make_instances(undisturbed))
    api = serve(KEEP)
    paths = make_instances(api)
    spoiled, deleted = (api.post(paths[0] + "/fork").headers["Location"] for _ in range(2))
    api.put(spoiled + "/memory/ram", b"x").ok()
    eventually(lambda: len(kept(api)) == 5)
    api.delete(deleted).ok()
    listed = api.items("/v1/instances")
    for _ in range(2):
        api.stop()
        api = serve(KEEP)
        assert api.items("/v1/instances") == listed
    assert play_instances(api, paths) == expected
    api.get(spoiled + "/movie").problem(409, "recording_spoiled")
    assert api.instance(listed[0]["rom"]) not in [*paths, spoiled, deleted] and len(api.items("/v1/instances")) == 5


def make_environment(api):
    demo, busy = api.upload(DEMO.read_bytes()), api.upload(BUSY)
    instance = api.instance(demo)
    api.post(instance + "/step", {"frames": 260}).ok()
    snapshot = api.post(instance + "/snapshots").ok()["id"]
    settings = {"games": [{"rom": demo}, {"rom": busy}], "count": 3, "starts": [{"snapshot": snapshot}, {"game": 0}]}
    settings |= {"sticky": 0.3, "noop_max": 9, "max_steps": 4, "record": True, "label": "run 7", "frame_skip": 2}
    settings["observation"] = {"kind": "gray", "width": 16, "height": 16, "stack": 3}
    script = {"name": "count.lua", "source": "calls = 0 function pay() calls = calls + 1 return calls end"}
    settings["scenario"] = {"reward": {"script": "lua:pay"}, "scripts": [script]}
    env = api.post("/v1/envs", settings).headers["Location"]
    api.delete(f"/v1/snapshots/{snapshot}").ok()
    api.delete(instance).ok()
    for step in range(7):
        api.post(env + "/step", {"actions": [step, 1, 128]}).ok()
        if step == 1:
            handles = api.post(env + "/clones").ok()["handles"]
    return env, handles


def play_environment(api, env, handles):
    seen = [api.get(env + "/movie?index=2").ok(), api.items(env + "/consoles")]
    seen += [api.post(env + "/step", {"actions": [step, 2, 1]}).ok() for step in range(12)]
    api.post(env + "/restore", {"handles": handles}).ok()
    seen += [api.post(env + "/step", {"actions": [8, 2, step]}).ok() for step in range(3)]
    assert not set(api.post(env + "/clones").ok()["handles"]) & set(handles)
    return [*seen, api.get(env + "/state").ok(), api.get(env + "/movie").ok()]


def test_an_environment_comes_back_with_its_starts_clones_recordings_and_totals(serve, tmp_path):
    undisturbed = serve(data=tmp_path / "other")
    expected = play_environment(undisturbed, *make_environment(undisturbed))
    api = serve(KEEP)
    env, handles = make_environment(api)
    described = without(api.get(env).ok(), "frames_per_second")
    for threads in 1, 3:
        api.stop()
        api = serve(KEEP, "--threads", threads)
        assert without(api.get(env).ok(), "frames_per_second") == described
        api.post(env + "/release", {"handles": []}).ok()  # so that it is saved again
        described["last_used"] = api.get(env).ok()["last_used"]
    assert play_environment(api, env, handles) == expected


def test_a_kept_console_stays_its_owners_and_its_lease_still_runs_out(serve, tmp_path):
    (tokens := tmp_path / "tokens").write_text(f"ann write {'a' * 32}\nbob write {'b' * 32}\n")
    ann, bob = ({"Authorization": f"Bearer {letter * 32}"} for letter in "ab")
    api = serve(KEEP, "--tokens", tokens)
    rom = api.post("/v1/roms", BUSY, ann).ok()["id"]
    paths = [
        api.post(path, {"rom": rom, "lease": 2}, ann).headers["Location"] for path in ("/v1/instances", "/v1/envs")
    ]
    api.stop()
    api = serve(KEEP, "--tokens", tokens)
    for path in paths:
        assert api.get(path, bob).ok()["owner"] == "ann"
        api.delete(path, bob).problem(403)
    eventually(lambda: not kept(api))


def test_a_call_that_is_sent_twice_runs_once_also_across_a_restart(serve):
    api = serve(KEEP)
    instance = api.instance(api.upload(BUSY))

    def step(key, frames=1):
        return api.post(instance + "/step", {"frames": frames}, {"Idempotency-Key": key})

    step("first", -1).problem(400)
    assert step("first").ok()["frame"] == step("first").ok()["frame"] == 1
    second = step("second")
    api.stop()
    api = serve(KEEP)
    again = step("second")
    assert (again.ok(), again.headers["Famid-Revision"]) == (second.ok(), second.headers["Famid-Revision"])
    assert "another request" in step("second", 5).problem(400)
    step("first").problem(409, "already_done")
    assert api.get(instance).ok()["frame"] == 2


def test_another_token_s_fork_neither_replaces_nor_gets_the_owner_s_remembered_answer(serve, tmp_path):
    (tokens := tmp_path / "tokens").write_text("ann write ann\nbob write bob\n")
    api = serve(KEEP, "--tokens", tokens)
    api.headers = {"Authorization": "Bearer ann"}
    instance, key = api.instance(api.upload(BUSY)), {"Idempotency-Key": "hers"}
    hers = api.post(instance + "/fork", None, key)
    for his_key in "his", "hers":
        his = api.post(instance + "/fork", None, {"Authorization": "Bearer bob", "Idempotency-Key": his_key})
        assert his.ok()["owner"] == "bob" and his.headers["Famid-Revision"] == hers.headers["Famid-Revision"]
        assert api.post(instance + "/fork", None, key).ok() == hers.ok()


def test_only_a_client_whose_calls_a_crash_has_undone_is_told_so(serve):
    api = serve(KEEP, "--keep-every", SECONDS_A_DAY)
    instance = api.instance(api.upload(BUSY))

    def step(revision=None):
        return api.post(instance + "/step", None, {"Famid-Revision": revision} if revision else {})

    safe = step().headers["Famid-Revision"]
    api.stop()
    api = serve(KEEP, "--keep-every", SECONDS_A_DAY)
    before, saved = kept(api), step(safe).headers["Famid-Revision"]
    eventually(lambda: kept(api) != before)
    lost = step(saved).headers["Famid-Revision"]
    api.kill()
    api = serve(KEEP)
    step(lost).problem(409, "rolled_back")
    assert [step(revision).ok()["frame"] for revision in (saved, safe, None)] == [3, 4, 5]
    api.stop()
    api = serve(KEEP)
    step(lost).problem(409, "rolled_back")
    step("soon").problem(400, "invalid_value")


def test_after_kill_9_a_client_either_goes_on_where_it_was_or_is_told(serve):
    chance, api = random.Random(1), serve(KEEP)
    instance = api.instance(api.upload(BUSY))
    eventually(lambda: kept(api))
    for _ in range(int(os.environ.get("FAMID_KILL_ROUNDS", 3))):
        end = time.monotonic() + chance.uniform(0, 0.3)
        while (last := api.post(instance + "/step")).ok() and time.monotonic() < end:
            continue
        time.sleep(chance.uniform(0, 0.3))
        api.kill()
        api = serve(KEEP)
        reply = api.post(instance + "/step", {"frames": 0}, {"Famid-Revision": last.headers["Famid-Revision"]})
        frame = api.get(instance).ok()["frame"]
        assert (reply.status, frame == last.json["frame"]) in [(200, True), (409, False)]


def test_a_console_that_changes_is_saved_again_and_one_that_rests_is_not(serve):
    api = serve(KEEP, "--keep-every", 1)
    instance = api.instance(api.upload(BUSY))
    first = eventually(lambda: kept(api))
    api.post(instance + "/step", {"frames": 3}).ok()
    eventually(lambda: kept(api) != first)
    changed = (api.data / "famid.sqlite3").stat().st_mtime_ns
    time.sleep(1.4)
    assert (api.data / "famid.sqlite3").stat().st_mtime_ns == changed
    api.kill()
    assert serve(KEEP).get(instance).ok()["frame"] == 3


def test_an_environment_that_is_deleted_while_it_is_saved_frees_its_rom_at_once(serve):
    api = serve(KEEP)
    for pause in 0.3, 0.4, 0.5:
        rom = api.upload(BUSY)
        env = api.post("/v1/envs", {"rom": rom, "count": 1500}).headers["Location"]
        time.sleep(pause)
        api.delete(env).ok()
        api.delete(f"/v1/roms/{rom}").ok()
    eventually(lambda: not kept(api))


def test_a_step_that_a_stop_cuts_short_is_not_kept(serve):
    api = serve(KEEP, "--shutdown-timeout", 0)
    instance = api.instance(api.upload(BUSY))
    client = api.start_long_step(instance)
    api.stop()
    client.receive().problem(503, "shutting_down")
    assert serve(KEEP).get(instance).ok()["frame"] == 0


@pytest.mark.parametrize("flags", [(), (KEEP, "--max-instances", 1)], ids=["without the flag", "over a limit"])
def test_what_does_not_come_back_waits_for_a_later_start(serve, flags):
    api = serve(KEEP)
    env = api.post("/v1/envs", {"rom": api.upload(BUSY), "count": 2}).headers["Location"]
    api.stop()
    api = serve(*flags)
    api.get(env).problem(404)
    api.stop()
    assert not flags or "--max-instances" in api.log()
    serve(KEEP).get(env).ok()


def test_a_damaged_console_is_reported_and_the_others_come_back(serve):
    api = serve(KEEP)
    damaged, whole = (api.instance(api.upload(BUSY)) for _ in range(2))
    api.stop()
    name = damaged.rsplit("/", 1)[1]
    parts = kept(api)[name]
    with closing(sqlite3.connect(api.data / "famid.sqlite3")) as store, store:
        changed = parts[:-9] + bytes([parts[-9] ^ 1]) + parts[-8:]
        store.execute("UPDATE kept_consoles SET parts = ? WHERE id = ?", [changed, name])
    api = serve(KEEP)
    api.get(whole).ok()
    api.get(damaged).problem(404)
    eventually(lambda: name in api.log())
    assert name not in kept(api)


def test_a_store_in_memory_cannot_keep_consoles():
    assert famid("serve", "--listen", "127.0.0.1:0", "--in-memory", KEEP).returncode == 2
