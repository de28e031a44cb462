"""A vector environment on a Ray cluster of two nodes, both on loopback."""

import os
import runpy
import secrets
import shutil
import signal
from contextlib import closing

import famid
import numpy as np
import pytest
from games import SHORT, assert_same, nrom, play, some_actions
from pages import ROOT, blocks

# The second makes Ray take loopback as this machine's address.
os.environ |= {"RAY_USAGE_STATS_ENABLED": "0", "RAY_ENABLE_WINDOWS_OR_OSX_CLUSTER": "0"}
ray = pytest.importorskip("ray")

from famid.ray import make_vec  # noqa: E402
from ray.cluster_utils import Cluster  # noqa: E402

NODE = {"num_cpus": 1, "num_gpus": 0, "object_store_memory": 80 << 20, "node_ip_address": "127.0.0.1"}
MODES = ["next_step", "same_step", "disabled"]

pytestmark = pytest.mark.filterwarnings("ignore")


@pytest.fixture(scope="module")
def cluster():
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("RAY_AUTH_TOKEN", secrets.token_hex())  # or Ray writes one into the home folder
        # Even with statistics off, that process asks the cloud's metadata service where it is, and reports to Ray.
        patch.setattr(ray._private.node.Node, "start_api_server", lambda *args, **kwargs: None)
        cluster = Cluster(initialize_head=True, head_node_args=NODE | {"include_dashboard": False, "no_monitor": True})
        try:
            cluster.add_node(**NODE)
            ray.init(address=cluster.address, _node_ip_address="127.0.0.1", log_to_driver=False)
            yield cluster
        finally:
            ray.shutdown()
            cluster.shutdown()


@pytest.fixture(scope="module")
def spread(cluster, client, rom, playing):
    """For each mode, seven consoles on the cluster and the same on one daemon, which alone has the ROM and snapshot."""
    with client.create_instance(rom) as instance:
        instance.load_state(playing)
        settings = SHORT | {"rom": rom, "snapshot": instance.snapshot()["id"], "num_envs": 7, "max_steps": 12}
    return {mode: (make_vec(autoreset=mode, **settings), famid.make_vec(autoreset=mode, **settings)) for mode in MODES}


@pytest.mark.parametrize("mode", MODES)
def test_shards_on_two_nodes_give_what_one_daemon_gives(spread, mode):
    ours, one = spread[mode]
    assert len(set(ours.backend.nodes)) == 2
    assert_same(ours.reset(seed=2), one.reset(seed=2))
    assert_same(play(ours, some_actions(30, 7)), play(one, some_actions(30, 7)))
    assert_same(ours.backend.pixels(6), one.backend.pixels(6))


def test_a_state_moves_between_a_cluster_and_one_daemon(spread):
    ours, one = spread["next_step"]
    one.reset(seed=8)
    play(one, some_actions(5, 7))
    state = one.save_state()
    assert_same(ours.load_state(state), one.load_state(state))
    assert ours.save_state() == state
    assert_same(play(ours, some_actions(15, 7)), play(one, some_actions(15, 7)))
    assert_same(ours.load_state(one.save_state(0)), one.load_state(one.save_state(0)))
    assert ours.save_state() == one.save_state()
    with pytest.raises(famid.ConflictError, match="count of consoles is 2, not 7"):
        ours.load_state(famid.make_vec(num_envs=2, **SHORT).save_state())


def test_shards_have_games_starts_players_clones_and_memory_as_one_daemon_has(cluster, playing):
    settings = {name: value for name, value in SHORT.items() if name not in ("observation", "actions")}
    settings |= {"rom": [SHORT["rom"], nrom(b"\x4c\x00\x80")], "state": [playing, (0, None)], "max_steps": 4}
    settings |= {
        "observations": {"ram": "all_ram", "screen": SHORT["observation"]},
        "players": 2,
        "buttons": ["Up", "A"],
    }
    actions = np.random.default_rng(0).integers(0, 2, (6, 6, 2, 2))

    def use(envs):
        seen = [envs.reset(seed=1), envs.reset(options={"state": [0, None, 1, 2, playing, None]}), play(envs, actions)]
        envs.write_memory(0x12, 9), envs.write_memory(0x16, 50, 4)
        handles = envs.clone_states([4, 1])
        for _ in range(2):  # The second time, each shard has its own copy.
            envs.send(actions[0])
            seen += [envs.recv(), envs.restore_states(handles * 2, [0, 5, 2, 3]), envs.observe(), envs.get_ram()]
        with pytest.raises(famid.ConflictError, match="console 1 plays game 1"):
            envs.restore_states(handles, [1, 3])
        envs.release_states(handles)
        with pytest.raises(famid.NotFoundError):
            envs.restore_states(handles[:1], [0])
        return (*seen, play(envs, actions))

    with closing(make_vec(num_envs=6, autoreset="same_step", **settings)) as shards:
        assert_same(use(shards), use(famid.make_vec(num_envs=6, autoreset="same_step", **settings)))


def test_a_state_of_the_first_version_is_split_among_shards(cluster, tmp_path):
    maker = runpy.run_path(str(ROOT / "tests/compatibility/make_fixture.py"))
    shutil.unpack_archive(maker["FIXTURES"] / "0.1.0.tar.xz", tmp_path)
    state = tmp_path / "states/environment.state"
    settings = {"rom": maker["cartridge"](0), "num_envs": 2, "observation": {"kind": "gray", "width": 8, "stack": 2}}
    with closing(make_vec(**settings)) as shards:
        assert_same(shards.load_state(state), famid.make_vec(**settings).load_state(state))


def test_a_wrong_action_is_named_and_no_shard_moves(spread):
    ours, _ = spread["next_step"]
    before = ours.save_state()
    with pytest.raises(famid.InvalidRequestError, match=r"actions\[6\] must be an integer from 0 to 17, not 18"):
        ours.step([0] * 6 + [18])
    assert ours.save_state() == before


def test_shards_take_actions_with_a_devices_parts(cluster, rom):
    settings = {"rom": rom, "num_envs": 3, "observation": "ram", "devices": {"port2": "paddle"}}
    with closing(make_vec(**settings)) as shards, closing(famid.make_vec(**settings)) as whole:
        actions = np.array([[8, 90, 0], [0, 164, 1], [1, 240, 0]])
        for envs in (shards, whole):
            envs.reset(seed=0)
        assert np.array_equal(shards.step(actions)[0], whole.step(actions)[0])
        with pytest.raises(famid.FamidError, match=r"actions\[1\]\[2\] must be an integer from 0 to 1, not 2"):
            shards.step(actions * [1, 1, 2])


def test_the_guides_code_and_the_kubernetes_example_run(cluster, playing, monkeypatch, capsys):
    monkeypatch.setattr(ray, "init", lambda address: None)  # this process has joined the cluster already
    (code,) = (block for block in blocks("docs/agents.md", "python") if "famid.ray" in block)
    names = {"rom": famid.demo()["rom"], "level_1": playing}
    exec(code, names)
    assert names["envs"].reset(seed=0)[0].shape == (1024, 2048)
    names["envs"].close()

    monkeypatch.setattr("sys.argv", ["many_nodes.py", "--consoles", "4", "--steps", "3"])
    runpy.run_path(str(ROOT / "examples/many_nodes.py"), run_name="__main__")
    assert capsys.readouterr().out.startswith("48 frames")


def test_a_folder_of_movies_gives_what_one_daemon_gives(cluster, client, tmp_path, monkeypatch, capsys):
    monkeypatch.setattr(ray, "init", lambda address: None)
    monkeypatch.chdir(tmp_path)
    roms = {"demo.nes": famid.demo()["rom"].read_bytes(), "idle.nes": nrom(b"\x4c\x00\x80")}
    with client.create_instance(client.upload_rom(roms["demo.nes"])["id"], record=True) as instance:
        instance.step(30)
        runs = {"a.bk2": instance.movie("bk2"), "b.fm2": b"broken", "idle.sol": b"|..|........|\n", "c.txt": b""}
    for folder, files in (("roms", roms), ("runs", runs)):
        (tmp_path / folder).mkdir()
        for name, content in files.items():
            (tmp_path / folder / name).write_bytes(content)

    names = {}
    exec(*blocks("docs/movie-tools.md", "python"), names)
    with famid.Daemon() as daemon:
        local = famid.Client(daemon.url).verify_folder("runs", "roms", extra_frames=600, progress=True)
    assert "3/3" in capsys.readouterr().err
    for report in (names["report"], local):
        assert [item.get("frames") or item["code"] for item in report["items"]] == [30, "unknown_movie_format", 1]
    assert names["report"]["summary"] == local["summary"] and local["summary"]["played"] == 2
    assert names["report"]["items"][0]["ram_sha1"] == local["items"][0]["ram_sha1"]


def test_a_lost_shard_ends_neither_a_video_nor_the_return_to_a_checkpoint(cluster):
    settings = SHORT | {"num_envs": 2, "autoreset_mode": "SameStep", "max_episode_steps": 4, "render_mode": "rgb_array"}
    ours, one = make_vec(**settings), famid.make_vec(**settings)
    assert_same(ours.reset(seed=1), one.reset(seed=1))
    state = ours.save_state()
    os.kill(ray.get(ours.backend._shards[1].host.__ray_call__.remote(lambda _: os.getpid())), signal.SIGKILL)
    assert_same(ours.render(), (one.render()[0], np.zeros((240, 256, 3), np.uint8)))
    with pytest.raises(famid.DaemonError, match="shard is lost"):
        ours.save_state()
    assert_same(ours.load_state(state), one.load_state(state))
    assert_same(play(ours, some_actions(6, 2)), play(one, some_actions(6, 2)))
    ours.close()


def test_a_lost_nodes_episodes_are_truncated_and_its_shard_is_rebuilt(cluster, spread):
    (node,) = cluster.worker_nodes
    seen = {}
    for mode, pair in spread.items():
        for envs in pair:
            envs.reset(seed=4)
            seen[mode] = envs.step([0] * 7)[0]
    shards = {mode: [s for s in ours.backend._shards if s.node == node.node_id] for mode, (ours, _) in spread.items()}
    # A node's workers notice within a second that it is gone. A machine that fails takes them along at once.
    workers = ray.get([shard.host.__ray_call__.remote(lambda _: os.getpid()) for (shard,) in shards.values()])
    for worker in workers:
        os.kill(worker, signal.SIGKILL)
    cluster.remove_node(node, allow_graceful=False)

    for mode, (ours, one) in spread.items():
        lost = np.zeros(7, bool)
        lost[shards[mode][0].rows] = True
        observation, reward, terminated, truncated, info = ours.step([0] * 7)
        assert_same(observation[~lost], one.step([0] * 7)[0][~lost])
        assert truncated.tolist() == lost.tolist() and not terminated.any() and not reward[lost].any()
        assert_same(np.stack(info["final_obs"][lost]) if mode == "same_step" else observation[lost], seen[mode][lost])
        assert ours.backend.rebuilds == 1 and set(ours.backend.nodes) == {cluster.head_node.node_id}

        if mode == "next_step":
            observation, reward, terminated, truncated, _ = ours.step([0] * 7)
            assert not (terminated | truncated).any() and not reward[lost].any()
            assert_same(observation[~lost], one.step([0] * 7)[0][~lost])
        elif mode == "disabled":
            observation, _ = ours.reset(options={"reset_mask": lost})
        assert (observation[lost, 0] == observation[lost, -1]).all(), "a new episode's stack is of one frame"
        assert_same(ours.reset(seed=6), one.reset(seed=6))
        assert_same(play(ours, some_actions(15, 7)), play(one, some_actions(15, 7)))
