"""The daemon's steps against the same done by hand: an instance run frame by frame, and OpenCV."""

import famid
import numpy as np
import pytest
from games import GRAY, nrom

cv2 = pytest.importorskip("cv2")


def by_opencv(frames, kind, width=None, height=None, crop=(0, 0, 256, 240)):
    x, y, w, h = crop
    if kind == "gray":
        frames = [cv2.cvtColor(frame, cv2.COLOR_RGB2GRAY) for frame in frames]
    pooled = np.max(frames, axis=0)[y : y + h, x : x + w]
    return cv2.resize(pooled, (width or w, height or h), interpolation=cv2.INTER_AREA)


def distance(ours, theirs):
    assert ours.shape == theirs.shape
    return np.abs(ours.astype(int) - theirs).max()


def test_pictures_are_within_one_of_opencvs_at_any_size(client, rom, playing):
    random = np.random.default_rng(0)
    observations = [GRAY, {"kind": "gray"}, {"kind": "rgb", "width": 128, "height": 120}]
    observations += [{"kind": "gray", "width": w, "height": h} for w, h in [(1, 1), (64, 60), (224, 224), (256, 256)]]
    for _ in range(120):
        x, y = random.integers(0, 200, 2).tolist()
        crop = [x, y, int(random.integers(1, 257 - x)), int(random.integers(1, 241 - y))]
        width, height = random.integers(1, 300 if random.random() < 0.5 else 80, 2).tolist()
        observations.append(
            {"kind": str(random.choice(["gray", "rgb"])), "crop": crop, "width": width, "height": height}
        )
    with client.create_instance(rom) as instance:
        instance.load_state(playing)
        snapshot, frame = instance.snapshot()["id"], instance.pixels()
    for observation in observations:
        with client.create_env(rom, snapshot=snapshot, observation=observation) as env:
            assert distance(env.reset().observation[0], by_opencv([frame], **observation)) <= 1, observation


@pytest.mark.parametrize("skip", [1, 2, 4, 5, 7])
@pytest.mark.parametrize("max_pool", [False, True])
def test_a_step_sums_its_frames_rewards_and_shows_the_frame_that_ended_it(client, rom, playing, skip, max_pool):
    settings = {
        "data": famid.demo()["data"],
        "scenario": {
            "reward": {"variables": {"score": {"reward": 2}}, "time": {"reward": 0.25}},
            "done": {"variables": {"score": {"measurement": "delta", "op": "positive"}}},
        },
    }
    env = famid.make(rom, state=playing, frame_skip=skip, max_pool=max_pool, observation=GRAY, **settings)
    with client.create_instance(rom) as instance:
        instance.load_state(playing)
        score, endings = env.reset()[1]["score"], 0
        ram = instance.read_memory()
        while endings < 3:
            action = 16 if ram[0x19] < 124 else 32 if ram[0x19] > 132 else 0  # towards the next star
            frames, gained = [], 0
            while len(frames) < skip and not gained:
                ram = instance.step(1, action, include=["ram"])["ram"]
                frames.append(instance.pixels())
                gained = ram[0x10] - score
            score += gained
            endings += bool(gained)
            observation, reward, terminated, _, info = env.step(action)
            assert (reward, terminated, info["score"]) == (2 * gained + len(frames) / 4, bool(gained), score)
            assert distance(observation, by_opencv(frames[-2 if max_pool else -1 :], **GRAY)) <= 1
            assert env.get_ram().tobytes() == ram


def test_an_input_sticks_with_its_chance_on_each_frame(client):
    rom = client.upload_rom(nrom(b"\x4c\x00\x80"))["id"]
    for skip, expected in [(1, 0.4), (3, 0.4**3)]:
        with client.create_env(rom, count=100, frame_skip=skip, sticky=0.4, observation={"kind": "ram"}) as env:
            stuck = []
            for step in range(1, 21):
                env.step([step] * 100)
                stuck += [console["input"] != step for console in env.consoles()]
            assert np.mean(stuck) == pytest.approx(expected, abs=0.03)


def test_an_episode_begins_with_one_to_noop_max_frames_of_no_input(client, rom):
    with client.create_env(rom, count=60, noop_max=5, observation={"kind": "ram"}) as env:
        observation = env.reset(seed=0).observation
        frames = [console["frame"] for console in env.consoles()]
    assert set(frames) == {1, 2, 3, 4, 5}
    with client.create_instance(rom) as instance:
        for frame in range(1, 6):
            assert instance.step(include=["ram"])["ram"] == observation[frames.index(frame)].tobytes()
