"""The `devices` start option and inputs as objects, on famid's own test programs."""

import json

import pytest
from harness import FAMID, famid, form

PADS = {"port1": "pad", "port2": "pad", "expansion": "none"}
HELD = 0x4B963CA5  # these are what tests/programs/kit/pads.inc expects
ZAPPER = {"zapper": {"x": 200, "y": 100, "trigger": True}}
PADDLE = {"paddle": {"position": 0xC5, "button": True}}
POWER_PAD = {"power_pad": [1, 4, 6, 7, 12]}
PROGRAMS = {
    "zapper": ({"port2": "zapper"}, ZAPPER),
    "zapper_vs": ({"port1": "zapper"}, ZAPPER),
    "paddle": ({"port2": "paddle"}, PADDLE),
    "paddle_famicom": ({"expansion": "paddle"}, PADDLE),
    "power_pad": ({"port2": "power_pad"}, POWER_PAD),
    "family_trainer": ({"expansion": "power_pad"}, POWER_PAD),
    "expansion_pads": ({"expansion": "pad"}, {"microphone": True}),
    "four_score": ({"port1": "four_score", "port2": "four_score"}, {}),
}
FRAMES = 500
PASSED = bytes.fromhex("00 deb061")


def program(name):
    return FAMID.parent / "tests" / "programs" / f"{name}.ntsc.nes"


def report(api, path):
    return api.get(path + "/memory/cpu?offset=0x6000&length=4").ok()


@pytest.mark.parametrize("name", PROGRAMS)
def test_a_device_passes_its_program_and_its_recordings_replay(api, name):
    devices, members = PROGRAMS[name]
    rom = api.upload(program(name).read_bytes())
    assert api.get(api.instance(rom)).ok()["devices"] == PADS
    assert api.get(api.instance(rom, devices="header")).ok()["devices"] == PADS | devices
    instance = api.instance(rom, devices=devices, record=True)
    step = {"frames": FRAMES, "input": {"buttons": HELD, **members}, "include": ["ram_sha1"]}
    end = api.post(instance + "/step", step).ok()
    assert report(api, instance) == PASSED
    for kind in ("fm2", "bk2"):
        movie = api.get(f"{instance}/movie?format={kind}").ok()
        options = json.dumps({"rom": rom, "expect": {"ram_sha1": end["ram_sha1"]}}).encode()
        result = api.post("/v1/verifications?wait=100", **form(movie=movie, options=options)).ok(201)
        assert (result["verdict"], result["devices"]) == ("verified", PADS | devices)


@pytest.mark.parametrize("name", ["zapper", "paddle", "expansion_pads"])
def test_a_state_brings_its_devices(api, name):
    devices, members = PROGRAMS[name]
    rom = api.upload(program(name).read_bytes())
    first, second = api.instance(rom, devices=devices), api.instance(rom)
    held = {"buttons": HELD, **members}
    api.post(first + "/step", {"frames": 3, "input": held}).ok()
    api.put(second + "/state", api.get(first + "/state").ok()).ok()
    api.post(second + "/step", {"frames": FRAMES, "input": held}).ok()
    assert report(api, second) == PASSED
    snapshot = api.post(first + "/snapshots").ok()["id"]
    assert "devices" in api.post("/v1/instances", {"snapshot": snapshot, "devices": PADS}).problem(409)


@pytest.mark.parametrize(
    ("start", "words"),
    [
        ({"devices": "zapper"}, '"header" or an object'),
        ({"devices": {"port3": "pad"}}, "port3"),
        ({"devices": {"port1": "mouse"}}, "pad, none, zapper, paddle, power_pad"),
        ({"devices": {"expansion": "four_score"}}, "devices.expansion"),
        ({"devices": {"port2": "zapper"}, "four_score": True}, "takes both controller ports"),
        ({"devices": {"port1": "zapper", "port2": "zapper", "expansion": "pad"}}, "only if expansion is none"),
    ],
)
def test_devices_that_do_not_fit_are_refused(api, demo, start, words):
    assert words in api.post("/v1/instances", {"rom": demo, **start}).problem(400)


def test_a_header_that_names_a_missing_device_is_refused(api):
    keyboard = bytearray(program("paddle").read_bytes())
    keyboard[15] = 0x23
    answer = api.post("/v1/instances", {"rom": api.upload(bytes(keyboard)), "devices": "header"})
    assert "expansion_device" in answer.problem(400)


@pytest.mark.parametrize(
    ("value", "words"),
    [
        ({"zapper": {"x": 1}}, "inputs[1].zapper needs both x and y"),
        ({"zapper": {"x": 1, "y": 240}}, "inputs[1].zapper.y"),
        ({"gun": {}}, "inputs[1].gun"),
        ({"buttons": {"buttons": 1}}, "inputs[1].buttons"),
        ({"power_pad": [13]}, "inputs[1].power_pad[0]"),
        (PADDLE, "no paddle"),
        ({"zapper2": {"trigger": True}}, "no second zapper"),
        (ZAPPER | PADDLE | POWER_PAD, "more devices than"),
        (1 << 43, "inputs[1]"),
    ],
)
def test_a_wrong_input_is_refused_before_any_frame_runs(api, demo, value, words):
    instance = api.instance(demo, devices={"port2": "zapper"})
    assert words in api.post(instance + "/step", {"inputs": [0, value]}).problem(400)
    assert api.get(instance).ok()["frame"] == 0


def test_the_run_command_takes_devices(tmp_path):
    (tmp_path / "inputs.json").write_text(json.dumps([{"buttons": HELD, **PADDLE}] * 20))

    def run(*flags):
        return famid("run", program("paddle"), "--inputs", tmp_path / "inputs.json", *flags)

    by_header = run("--devices", "header")
    assert by_header.returncode == 0
    assert run("--devices", "port1=pad,port2=paddle").stdout == by_header.stdout
    assert run("--devices", "port2=paddle", "--devices", "port1=none").stdout not in ("", by_header.stdout)
    assert "no paddle" in run().stderr
    assert "port2=zapper" in run("--devices", "paddle").stderr
