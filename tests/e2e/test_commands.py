import base64
import json
import re
import wave

import pytest
from harness import DEMO, ROOT, famid


def test_run_gives_what_the_daemon_gives(api, demo, tmp_path):
    inputs = [["Start"]] * 10 + [16, 128] * 20
    (tmp_path / "in.json").write_text(json.dumps(inputs), encoding="utf-16")
    instance = api.instance(demo, audio=True, region="pal", ram_init={"seed": 7})
    body = {"inputs": inputs + [0] * 10, "include": ["frame_sha1", "ram_sha1", "audio"]}
    served = api.post(instance + "/step", body).ok()
    audio, rate = base64.b64decode(served.pop("audio")), served.pop("sample_rate")

    flags = ["--inputs", "in.json", "--frames=60", "--region", "pal", "--ram-init", 7]
    assert json.loads(famid("run", DEMO, *flags, "--draw", "all", "--reference", cwd=tmp_path).stdout) == served
    files = ["--screenshot", "a.png", "--wav", "a.wav", "--save-state", "a.state"]
    assert json.loads(famid("run", *files, DEMO, *flags, cwd=tmp_path).stdout) == served
    assert (tmp_path / "a.png").read_bytes() == api.get(instance + "/screenshot").ok()
    with wave.open(str(tmp_path / "a.wav")) as sound:
        assert (sound.getparams()[:3], sound.readframes(10**6)) == ((1, 2, rate), audio)
    assert json.loads(famid("run", DEMO, "--load-state", "a.state", "--frames", 0, cwd=tmp_path).stdout) == served


@pytest.mark.parametrize(
    ("args", "status", "named"),
    [
        ([], 2, "usage"),
        (["fly"], 2, "fly"),
        (["run"], 2, "ROM"),
        (["run", DEMO, "more"], 2, "more"),
        (["run", DEMO, "--frames"], 2, "--frames"),
        (["run", DEMO, "--frames", "1.5"], 2, "--frames"),
        (["run", DEMO, "--speed", 2], 2, "--speed"),
        (["run", DEMO, "--region", "mars"], 2, "dendy"),
        (["run", "/no/such.nes"], 1, "/no/such.nes"),
        (["run", ROOT / "CMakeLists.txt"], 1, "NES"),
        (["run", DEMO, "--inputs", ROOT / "CMakePresets.json"], 1, "list of inputs"),
        (["run", DEMO, "--screenshot", "/no/such.png"], 1, "/no/such.png"),
        (["info", DEMO, "--romdb", DEMO], 1, "--romdb"),
        (["serve", "--listen", "6502"], 2, "HOST:PORT"),
        (["serve", "--max-body", "1X"], 2, "--max-body"),
        (["serve", "--tls-key", "k"], 2, "--tls-cert"),
    ],
)
def test_a_wrong_call_exits_with_2_and_a_refused_file_with_1(args, status, named):
    result = famid(*args)
    assert (result.returncode, result.stdout) == (status, "")
    assert named in result.stderr


def test_help_and_version(api):
    assert famid("--version").stdout == f"famid {api.get('/healthz').ok()['version']}\n"
    for command in re.findall(r"^  (\w+) ", famid("--help").stdout, re.M):
        assert famid(command, "--help", check=True).stdout.startswith(f"usage: famid {command}")


def test_the_manual_lists_every_flag_of_serve():
    manual = (ROOT / "docs" / "operation.md").read_text()
    flags = re.findall(r"^  (--[\w-]+)", famid("serve", "--help").stdout, re.M)
    assert flags and [flag for flag in flags if f"`{flag}" not in manual] == []


def test_openapi_prints_the_served_document(api):
    assert json.loads(famid("openapi").stdout) == api.get("/v1/openapi.json").ok()
