"""A client that a generator makes from the document, with no help, drives the daemon."""

import hashlib
import io
import json
import subprocess
import sys
from pathlib import Path

from harness import DEMO, Daemon, famid


def test_a_generated_client_uploads_a_rom_and_steps_it(document, tmp_path, monkeypatch):
    (tmp_path / "openapi.json").write_text(json.dumps(document))
    kinds = ["image/png", "audio/wav", "application/zip", "application/vnd.famid.actions", "*/*"]
    files = dict.fromkeys(kinds, "application/octet-stream")  # the generator knows no other files
    (tmp_path / "config.json").write_text(json.dumps({"post_hooks": [], "content_type_overrides": files}))
    command = [Path(sys.executable).with_name("openapi-python-client"), "generate", "--path", "openapi.json"]
    command += ["--config", "config.json", "--meta", "none", "--output-path", "generated", "--fail-on-warning"]
    made = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert made.returncode == 0, made.stdout + made.stderr

    monkeypatch.syspath_prepend(tmp_path)
    from generated import AuthenticatedClient, models
    from generated.api.instances import create_instance, step_instance
    from generated.api.roms import upload_rom
    from generated.types import File

    (tmp_path / "token").write_text("secret")
    (tmp_path / "inputs.json").write_text(json.dumps([128] * 200))
    daemon = Daemon(None, "--in-memory", "--no-demo", "--token-file", tmp_path / "token")
    try:
        with AuthenticatedClient(daemon.url, "secret", httpx_args={"trust_env": False}) as client:
            rom = upload_rom.sync(client=client, body=File(io.BytesIO(DEMO.read_bytes())), name="demo.nes")
            assert rom.id == hashlib.sha256(DEMO.read_bytes()).hexdigest()
            instance = create_instance.sync(client=client, body=models.NewInstance(rom=rom.id))
            step = models.Step(frames=200, input_=["Right"], include=[models.StepIncludeItem.RAM_SHA1])
            result = step_instance.sync(instance.id, client=client, body=step)
            alone = json.loads(famid("run", DEMO, "--inputs", tmp_path / "inputs.json").stdout)
            assert (result.frame, result.ram_sha1) == (200, alone["ram_sha1"])
            assert step_instance.sync(instance.id, client=client, body=models.Step(inputs=[0, ["A"]])).frame == 202
            assert step_instance.sync("gone", client=client, body=step).code == "not_found"
    finally:
        daemon.stop()
