import base64
import hashlib
import io
import struct
from array import array

import pytest
from harness import BUSY, form, nrom
from PIL import Image

# In each NMI, reads 24 bits of each port, first bit lowest, into $10-$12 and $13-$15.
PAD_READER = nrom(
    bytes.fromhex("a980 8d0020 4c0580"),
    nmi=bytes.fromhex("a901 8d1640 4a 8d1640 a218 ad1640 4a 6612 6611 6610 ad1740 4a 6615 6614 6613 ca d0e9 40"),
)
HASHES = ["frame_sha1", "ram_sha1"]
PLAY = [8] * 20 + [16, 16, 32, 128, 1] * 16


def sha1(data):
    return hashlib.sha1(data).hexdigest()


def step(api, instance, **body):
    return api.post(instance + "/step", body).ok(200)


@pytest.fixture
def playing(api, demo):
    instance = api.instance(demo)
    step(api, instance, inputs=PLAY)
    return instance


def test_an_instance_is_created_listed_and_deleted(api, demo):
    reply = api.post("/v1/instances", {"rom": demo})
    made, path = reply.ok(201), reply.headers["Location"]
    assert (made["rom"], made["frame"], made["region"], path) == (demo, 0, "ntsc", "/v1/instances/" + made["id"])
    assert api.get(path).ok() == made
    assert made in api.items("/v1/instances")
    api.delete(path).ok(204)
    api.get(path).problem(404)
    api.post(path + "/step").problem(404)
    api.delete(path).problem(404)


def test_paging_neither_skips_nor_repeats_while_instances_come_and_go(serve):
    api = serve()
    rom = api.upload(BUSY)
    paths = [api.instance(rom) for _ in range(5)]
    first = api.get("/v1/instances?limit=2").ok()
    for path in paths[:3]:
        api.delete(path).ok()
    paths.append(api.instance(rom))
    rest = api.get(f"/v1/instances?limit=3&cursor={first['next']}").ok()
    assert ["/v1/instances/" + item["id"] for item in first["items"] + rest["items"]] == paths[:2] + paths[3:]
    assert rest["next"] is None
    assert "cursor" in api.get("/v1/instances?cursor=x").problem(400)


def test_a_rom_cannot_be_deleted_while_an_instance_or_a_snapshot_uses_it(api):
    rom = api.upload(nrom(b"\x4c\x00\x80 in use"))
    instance = api.instance(rom)
    assert "instances" in api.delete(f"/v1/roms/{rom}").problem(409, "rom_in_use")
    snapshot = api.post(instance + "/snapshots").ok(201)
    api.delete(instance).ok()
    assert "snapshots" in api.delete(f"/v1/roms/{rom}").problem(409, "rom_in_use")
    api.delete(f"/v1/snapshots/{snapshot['id']}").ok(204)
    api.delete(f"/v1/roms/{rom}").ok(204)
    api.post("/v1/instances", {"rom": rom}).problem(404)


def test_one_long_step_equals_many_short_ones_and_its_own_trace(api, demo):
    short = api.instance(demo)
    singles = [step(api, short, input=pressed, include=HASHES) for pressed in PLAY]
    assert step(api, api.instance(demo), inputs=PLAY, include=HASHES) == singles[-1]
    trace = step(api, api.instance(demo), inputs=PLAY, trace=[*HASHES, "lag"])["trace"]
    assert {name: trace[name] for name in HASHES} == {name: [single[name] for single in singles] for name in HASHES}
    assert (len(trace["lag"]), sum(trace["lag"])) == (len(PLAY), singles[-1]["lag_frames"])


def test_what_a_step_includes_is_what_the_other_routes_give(api, playing):
    result = step(api, playing, include=[*HASHES, "ram", "screenshot"])
    ram = api.get(playing + "/memory/ram").ok()
    assert (base64.b64decode(result["ram"]), result["ram_sha1"]) == (ram, sha1(ram))
    assert result["frame_sha1"] == sha1(api.get(playing + "/screenshot?format=raw").ok())
    assert base64.b64decode(result["screenshot"]) == api.get(playing + "/screenshot").ok()
    assert step(api, playing, frames=0, include=[*HASHES, "ram", "screenshot"]) == result


@pytest.mark.parametrize("pressed", [0x80_41_30_09, ["a", "START", "P2.Up", "p2.down", "P3.A", "P3.Left", "P4.Right"]])
def test_each_pad_reaches_the_game(api, pressed):
    # After its two pads, a Four Score's port gives a signature. A plain pad gives ones after its eight buttons.
    for four_score, expected in [(True, "094108 308004"), (False, "09ffff 30ffff")]:
        instance = api.instance(api.upload(PAD_READER), four_score=four_score)
        step(api, instance, frames=3, input=pressed)
        assert api.get(instance + "/memory/ram?offset=0x10&length=6").ok() == bytes.fromhex(expected)


@pytest.mark.parametrize(
    ("body", "named"),
    [
        ({"frame": 1}, "frame"),
        ({"Frames": 1}, "Frames"),
        ({"frames": -1}, "frames"),
        ({"frames": 1.5}, "frames"),
        ({"frames": "1"}, "frames"),
        ({"frames": None}, "frames"),
        ({"input": 2**37}, "input"),
        ({"input": ["A", "Jump"]}, "input[1]"),
        ({"inputs": [0, 0, True]}, "inputs[2]"),
        ({"inputs": [0], "frames": 1}, "frames"),
        ({"include": ["vram"]}, "include[0]"),
        ({"trace": "lag"}, "trace"),
        ([], "object"),
        (b'{"frames":1,"frames":2}', "twice"),
        (b'{"frames":1} x', "byte 13"),
    ],
)
def test_a_wrong_step_names_its_fault_and_runs_nothing(api, demo, body, named):
    instance = api.instance(demo)
    assert named in api.post(instance + "/step", body).problem(400)
    assert api.get(instance).ok()["frame"] == 0


def test_the_formats_of_a_screenshot_show_one_picture(api, playing):
    for scale in (1, 3):
        png = Image.open(io.BytesIO(api.get(f"{playing}/screenshot?scale={scale}").ok()))
        assert png.size == (256 * scale, 240 * scale) and len(png.getcolors()) > 4
        assert png.convert("RGB").tobytes() == api.get(f"{playing}/screenshot?format=rgb&scale={scale}").ok()
    gray, large = (api.get(f"{playing}/screenshot?format=gray&scale={scale}").ok() for scale in (1, 3))
    assert Image.frombytes("L", (256, 240), gray).resize(png.size, Image.Resampling.NEAREST).tobytes() == large
    assert max(abs(a - b) for a, b in zip(png.convert("L").tobytes()[::7], large[::7], strict=True)) <= 1
    api.get(playing + "/screenshot?scale=0").problem(400)


def test_the_picture_is_zeros_before_the_first_frame(api, demo):
    assert api.get(api.instance(demo) + "/screenshot?format=raw").ok() == bytes(256 * 240 * 2)


def test_memory_is_read_and_written_within_its_bounds(api, playing):
    sizes = {"ram": 2048, "oam": 256, "palette": 32, "chr": 8192, "cpu": 65536}
    before = api.get(playing + "/state").ok()
    assert {space: len(api.get(f"{playing}/memory/{space}").ok()) for space in sizes} == sizes
    api.get(playing + "/memory/ram?offset=2047&length=2").problem(400)
    api.put(playing + "/memory/ram?offset=2047", b"ab").problem(400)
    api.put(playing + "/memory/ram?length=1", b"ab").problem(400)
    assert "prg_ram" in api.get(playing + "/memory/wram").problem(400)
    assert 400 <= api.put(playing + "/memory/cpu?offset=0x8000", b"a").status < 500
    assert api.get(playing + "/state").ok() == before
    api.put(playing + "/memory/ram?offset=2046", b"ab").ok(204)
    assert api.get(playing + "/memory/cpu?offset=0x1FFE&length=2").ok() == b"ab"


def test_a_fork_a_state_and_a_snapshot_each_go_on_as_the_original(api, demo, playing):
    fork = api.post(playing + "/fork").headers["Location"]
    snapshot = api.post(playing + "/snapshots").ok(201)["id"]
    loaded, restored = api.instance(demo), api.instance(demo, region="pal")
    assert api.put(loaded + "/state", api.get(playing + "/state").ok()).ok()["frame"] == len(PLAY)
    assert api.post(restored + "/restore", {"snapshot": snapshot}).ok()["region"] == "ntsc"
    copies = [fork, loaded, restored, api.post("/v1/instances", {"snapshot": snapshot}).headers["Location"]]
    picture = api.get(playing + "/screenshot").ok()
    future = step(api, playing, inputs=PLAY[20:50], trace=HASHES)
    for copy in copies:
        assert api.get(copy + "/screenshot").ok() == picture
        assert step(api, copy, inputs=PLAY[20:50], trace=HASHES) == future


def test_a_damaged_or_foreign_state_is_refused_and_changes_nothing(api, demo, playing):
    state = api.get(playing + "/state").ok()
    flipped = state[:3000] + bytes([state[3000] ^ 1]) + state[3001:]
    for damaged in [b"", state[:10], state[:-1], flipped]:
        api.put(playing + "/state", damaged).problem(422)
    other = api.instance(api.upload(BUSY))
    api.put(playing + "/state", api.get(other + "/state").ok()).problem(409)
    snapshot = api.post(other + "/snapshots").ok()["id"]
    api.post(playing + "/restore", {"snapshot": snapshot}).problem(409)
    api.post("/v1/instances", {"rom": demo, "snapshot": snapshot}).problem(409)
    assert "region" in api.post("/v1/instances", {"snapshot": snapshot, "region": "pal"}).problem(409)
    assert api.get(playing + "/state").ok() == state


def test_reset_keeps_ram_and_power_clears_it(api):
    instance = api.instance(api.upload(nrom(bytes.fromhex("e600 4c0280"))))
    for kind, starts in [("soft", 2), ("soft", 3), ("power", 1)]:
        step(api, instance)
        api.post(instance + "/reset", {"kind": kind}).ok(200)
        step(api, instance)
        assert api.get(instance + "/memory/ram?length=1").ok()[0] == starts


def test_a_jam_opcode_is_reported_until_a_reset(api):
    instance = api.instance(api.upload(nrom(b"\x02")))
    assert step(api, instance, frames=3)["jammed"]
    assert not api.post(instance + "/reset").ok()["jammed"]


@pytest.mark.parametrize(
    ("region", "cycles"), [("ntsc", 341 * 262 / 3), ("pal", 341 * 312 / 3.2), ("dendy", 341 * 104)]
)
def test_a_frame_has_its_region_s_cycles(api, region, cycles):
    instance = api.instance(api.upload(BUSY), region=region)
    counts = [struct.unpack_from("<H", base64.b64decode(step(api, instance, include=["ram"])["ram"])) for _ in "ab"]
    assert counts[1][0] - counts[0][0] == pytest.approx(cycles / (8 + 7 / 256), abs=2)


def test_ram_starts_as_asked(api, demo):
    def ram(kind):
        return api.get(api.instance(demo, ram_init=kind) + "/memory/ram").ok()

    assert (ram("zeros"), ram("ones"), ram("fceux")) == (bytes(2048), b"\xff" * 2048, (bytes(4) + b"\xff" * 4) * 256)
    assert ram({"seed": 2**64 - 1}) == ram({"seed": 2**64 - 1}) != ram({"seed": 2**64 - 2})
    assert "ram_init.seed" in api.post("/v1/instances", {"rom": demo, "ram_init": {"seed": 2**64}}).problem(400)
    assert "default" in api.post("/v1/instances", {"rom": demo, "profile": "none"}).problem(400)


def test_a_step_gives_all_its_sound_where_the_instance_makes_any(api, demo):
    assert "audio" in api.post(api.instance(demo) + "/step", {"include": ["audio"]}).problem(409)
    instance = api.instance(demo, audio=True)
    step(api, instance, inputs=PLAY)
    result = step(api, instance, frames=60, include=["audio"])
    samples = array("h", base64.b64decode(result["audio"]))
    assert len(samples) == pytest.approx(result["sample_rate"] * 60 / 60.0988, abs=2)
    assert max(samples) > 500 and min(samples) < -500


def test_snapshots_are_listed_by_rom_and_keep_their_names(api, playing):
    rom = api.upload(nrom(b"\x4c\x00\x80 snapshots"))
    instance = api.instance(rom)
    made = [api.post(instance + "/snapshots", {"name": name}).ok(201) for name in ["a", "'); --", "é\n"]]
    api.post(playing + "/snapshots").ok(201)
    assert api.items(f"/v1/snapshots?rom={rom}&limit=2") == made
    path = f"/v1/snapshots/{made[1]['id']}"
    assert api.get(path).ok()["name"] == "'); --"
    assert api.get(path + "/state").ok() == api.get(instance + "/state").ok()
    api.delete(path).ok(204)
    api.post(instance + "/restore", {"snapshot": made[1]["id"]}).problem(404)


def test_a_form_is_not_taken_for_memory_or_a_state(api, demo):
    instance = api.instance(demo)
    for path in ["/memory/ram", "/state"]:
        assert "--data-binary" in api.put(instance + path, **form(file=b"abc")).problem(400, "invalid_form")
    assert api.get(instance + "/memory/ram").ok() == bytes(2048)


def test_a_syntax_error_shows_the_text_at_fault(api, demo):
    detail = api.post(api.instance(demo) + "/step", b'{"input": Start}').problem(400, "invalid_json")
    assert detail.endswith("column 11), where it reads: Start}")
