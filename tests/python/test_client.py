"""The client against a real daemon: every route, its errors, and its connections."""

import dataclasses
import hashlib
import io
import os
import re
import signal
import socket
import threading
import zipfile
from concurrent.futures import ThreadPoolExecutor

import famid
import numpy as np
import pytest
import safetensors.numpy
from famid._side_channel import SideChannel
from famid._transport import Transport, encode_json
from games import SHORT, assert_same, nrom, some_actions
from harness import eventually

PNG = b"\x89PNG"
DASHBOARD = {"/", "/dashboard/{file}", "/dashboard/{folder}/{file}"}


def use_library(client):
    file = b"NES\x1a\1\0\2".ljust(16 + 16384, b"\0")
    rom = client.upload_rom(file)["id"]
    (dat,) = client.add_dat(b'game ( name "Loop (World)" rom ( sha1 %s ) )' % hashlib.sha1(file).hexdigest().encode())
    assert list(client.dats()) == [dat] and client.audit_roms(dat["id"])["counts"]["verified"] == 1
    assert b"Loop (World).nes" in client.export_roms(dat["id"])
    assert client.mark_game(rom, tags=["a"]) == client.game(rom)
    assert list(client.games(tag=["a", "b"], fields="name")) == [{"name": "Loop"}]
    client.import_save(rom, b"\7" * 32768)
    assert client.export_save(rom) == b"\7" * 8192 and [save["name"] for save in client.saves(rom)] == ["default"]
    with client.create_instance(rom, save="default") as instance:
        assert instance.save_battery() == b"\7" * 8192
        instance.load_battery(bytes(8192))
    assert client.export_save(rom) == bytes(8192)
    client.delete_save(rom)
    client.delete_dat(dat["id"])
    client.delete_rom(rom)


def use_roms(client):
    file = nrom(b"\x4c\x00\x80")
    rom = client.upload_rom(file, "a b&é.nes")
    assert (rom["id"], rom["name"]) == (hashlib.sha256(file).hexdigest(), "a b&é.nes")
    assert client.rename_rom(rom["id"], "loop.nes") == client.rom(rom["id"])
    assert [found["id"] for found in client.roms("loop")] == [rom["id"]]
    assert (client.rom_file(rom["id"]), client.rom_file(rom["id"], "none")) == (file, file[16:])
    assert client.rom_screenshot(rom["id"]).startswith(PNG) and client.rom_tiles(rom["id"], 0).startswith(PNG)
    tune = client.upload_rom(b"NESM\x1a\1\2\1" + b"\0\x80" * 3 + bytes(114) + b"\x60", "tune.nsf")
    assert len(client.rom_wav(tune["id"], 2, seconds=0.5)) == 44 + 48000
    client.delete_rom(tune["id"])
    counted = client.count_roms("loop")
    assert (counted["total"], counted["facets"]["mapper"]) == (1, {"0": 1})
    assert client.convert_rom(rom["id"], battery=True)["battery"]
    assert client.patch_rom(rom["id"], b"PATCH\0\0\6\0\1\x20EOF")["mapper"] == 2
    raw = client.upload_rom(file[16:], format="raw", mapper=3, prg_rom=16384, chr_rom=8192, mirroring="vertical")
    assert (raw["mapper"], raw["hashes"]["rom"]) == (3, rom["hashes"]["rom"])
    pair = client.upload_rom(file[16:-8192], chr=file[-8192:], format="pasofami", mapper=0, mirroring="vertical")
    assert pair["hashes"]["rom"] == rom["hashes"]["rom"]
    archive = io.BytesIO()
    with zipfile.ZipFile(archive, "w") as writer:
        writer.writestr("jam.nes", nrom(b"\x02"))
    assert len(client.import_roms(archive.getvalue())["items"]) == 1
    client.delete_rom(rom["id"])


def use_instances(client, rom):
    """Returns a movie, and the RAM at its end."""
    with client.create_instance(rom, record=True) as instance:
        ram = instance.step(inputs=np.array([0, 16] * 20), include=["ram"])["ram"]
        movie = instance.movie()
        assert instance.registers()["scanline"] == 240
        assert instance.read_memory() == ram and instance.screenshot().startswith(PNG)
        state, snapshot = instance.save_state(), instance.snapshot()["id"]
        assert [found["id"] for found in client.snapshots(rom)] == [client.snapshot(snapshot)["id"]]
        assert client.snapshot_state(snapshot) == state == instance.save_state(picture=np.True_)
        with client.create_instance(snapshot=snapshot) as resumed:
            assert resumed.read_memory() == ram
        assert client.snapshot_screenshot(snapshot) == instance.screenshot()
        with instance.fork() as twin:
            assert [found.id for found in client.instances()] == [instance.id, twin.id]
            twin.write_memory("ram", 0x700, b"hi")
            assert twin.read_memory("cpu", 0xF00, 2) == b"hi"
            twin.restore(snapshot)
            assert twin.reset("power")["frame"] == 40
            twin.load_state(state)
            assert client.instance(twin.id).read_memory() == ram and (twin.pixels() == instance.pixels()).all()
        client.delete_snapshot(snapshot)
    return movie, ram


def use_envs(client, rom):
    with client.create_env(rom, count=150, max_steps=1, record=True, observation={"kind": "ram"}) as env:
        assert [found.id for found in client.envs()] == [client.env(env.id).id]
        assert env.reset(seed=1).observation.shape == (150, 2048)
        batch = env.step(np.zeros(150, int))
        assert batch.truncated.all() and env.read_memory(149) == batch.observation[149].tobytes()
        assert [console["index"] for console in env.consoles()] == list(range(150))
        assert env.screenshot(3).startswith(PNG) and env.movie(3).startswith(b"version 3")
        assert (env.load_state(env.save_state(3), 4).observation == batch.observation).all()


def use_movie_tools(client, verification, movie, ram):
    conversion = verification.convert("bk2")
    assert conversion["file"] == verification.movie("bk2") and conversion["ending"] == "same"
    assert client.movie_info(movie)["frames"] == 40 and client.movie_diff(movie, movie)["same"]
    assert "famid-ram-dump" in client.ram_dump_script("fceux")
    assert verification.find_desync(f"famid-ram-dump 1\n40 000:{ram.hex()}\n".encode())["frames_differing"] == 0
    assert verification.instructions(40, limit=1)["instructions"][0]["pc"] == verification.registers(39)["pc"]
    with pytest.raises(famid.InvalidRequestError, match="lossless"):
        verification.video("webm", lossless=True)


def use_verifications(client, movie, ram):
    with client.verify(movie, expect={"ram_sha1": hashlib.sha1(ram).hexdigest()}) as verification:
        assert verification.result(30)["verdict"] == "verified"
        assert [found.id for found in client.verifications()] == [client.verification(verification.id).id]
        assert verification.read_memory(40) == ram and verification.screenshot(40).startswith(PNG)
        assert verification.movie() == movie and verification.cancel()["verdict"] == "verified"
        use_movie_tools(client, verification, movie, ram)
        with famid.make(verification.description["rom"], state=verification.save_state(40), client=client) as env:
            assert env.get_ram().tobytes() == ram


def use_env_consoles(client, rom):
    with client.create_env(rom, count=2) as env:
        handles = env.clone_states()
        env.write_memory(b"\x07", 1, offset=5)
        assert env.ram()[1, 5] == 7
        env.restore_states(handles)
        assert env.cloned_state(handles[1]) == env.save_state(1)
        env.release_states(handles)
        assert env.run_scenario(1, judge=True) == {"rewards": [0], "done": False, "extras": {}}
        assert env.share_memory(2)["slots"] == 2


def test_there_is_a_method_for_every_route(monkeypatch):
    asked, request, begin, lines = [], Transport.request, Transport.begin, SideChannel.lines

    def note(self, method, path, *arguments, **options):
        asked.append(f"{method} {path}")
        return request(self, method, path, *arguments, **options)

    def note_begin(self, method, target, *arguments):
        asked.append(f"{method} {target.partition('?')[0]}")
        return begin(self, method, target, *arguments)

    def note_lines(self, path):
        asked.append(f"GET {path}")
        return lines(self, path)

    monkeypatch.setattr(SideChannel, "lines", note_lines)
    monkeypatch.setattr(Transport, "request", note)
    monkeypatch.setattr(Transport, "begin", note_begin)
    with famid.Daemon("127.0.0.1:0") as daemon, famid.Client(daemon.url) as client:
        assert client.health() and client.readiness() and "famid_" in client.metrics()
        assert next(client.mappers())["mapper"] == 0 and next(client.profiles())["name"] == "default"
        assert "branch_polls_nmi" in [quirk["name"] for quirk in client.quirks()]
        rom = client.upload_rom(famid.demo()["rom"])["id"]
        assert next(client.events()) == {"type": "sync"}
        use_library(client)
        use_roms(client)
        use_verifications(client, *use_instances(client, rom))
        use_envs(client, rom)
        use_env_consoles(client, rom)
        paths = client.openapi()["paths"]
    routes = {f"{method.upper()} {path}" for path in paths.keys() - DASHBOARD for method in paths[path]}
    unused = [
        route
        for route in routes
        if not route.startswith("PARAMETERS")
        and not any(re.fullmatch(re.sub(r"\{\w+\}", "[^/]+", route), used) for used in asked)
    ]
    assert not unused, "give python/famid a method for each of these, and use it here"


@pytest.mark.parametrize("timeout", [None, 60])
def test_a_step_read_in_place_is_what_the_safetensors_library_reads(client, timeout):
    settings = SHORT | {"num_envs": 9, "autoreset": "same_step", "client": famid.Client(client.url, timeout=timeout)}
    pair = [famid.make_vec(**settings) for _ in range(2)]
    ours, theirs = (envs.backend for envs in pair)
    for row in some_actions(40, 9):
        body, kinds = encode_json({"actions": row}), ("application/json", "application/x-safetensors")
        file = theirs._transport.request("POST", f"/v1/envs/{theirs.id}/step", body, None, *kinds)
        plain = famid.Batch.from_tensors(safetensors.numpy.load(file), theirs.description["variables"])
        assert_same(dataclasses.astuple(ours.step(row)), dataclasses.astuple(plain))
        with pytest.raises(famid.InvalidRequestError, match=r"actions\[0\] must be an integer from 0 to 17"):
            ours.step(row + 18)


def test_a_refusal_carries_the_daemons_message(client, rom):
    with client.create_instance(rom) as instance:
        for call, kind, status, message in [
            (lambda: instance.step(-1), famid.InvalidRequestError, 400, "frames must be an integer"),
            (lambda: client.instance("no/such?id"), famid.NotFoundError, 404, "no/such?id"),
            (lambda: client.delete_rom(rom), famid.ConflictError, 409, "use"),
            (lambda: instance.load_state(b"rubbish"), famid.RefusedFileError, 422, "state"),
        ]:
            with pytest.raises(kind) as raised:
                call()
            assert raised.value.status == status and raised.value.code and message in str(raised.value)


def test_a_token_is_sent_and_a_limit_is_named(tmp_path):
    (tmp_path / "token").write_text("a-long-enough-secret\n")
    with famid.Daemon("127.0.0.1:0", flags=["--token-file", str(tmp_path / "token"), "--max-body", "64K"]) as daemon:
        with pytest.raises(famid.UnauthorizedError):
            next(famid.Client(daemon.url).roms())
        client = famid.Client(daemon.url, "a-long-enough-secret")
        with pytest.raises(famid.LimitError, match="--max-body"):
            client.upload_rom(bytes(20 << 20))
        assert famid.make(next(client.roms())["id"], client=client).step(0)[0].shape == (240, 256, 3)


def test_a_connection_that_the_daemon_has_closed_is_replaced():
    with famid.Daemon(flags=["--connection-timeout", "1"]) as daemon:
        client, watcher = famid.Client(daemon.url), famid.Client(daemon.url, timeout=60)
        client.health()
        assert watcher.health()
        threads = len(os.listdir(f"/proc/{daemon.process.pid}/task"))
        eventually(lambda: watcher.health() and len(os.listdir(f"/proc/{daemon.process.pid}/task")) < threads)
        assert client.health()


def test_threads_share_a_client(client, rom):
    def frames(count):
        with client.create_instance(rom) as instance:
            return [instance.step(count)["frame"] for _ in range(20)][-1]

    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(frames, range(1, 9))) == [20 * count for count in range(1, 9)]


def test_an_interrupted_request_leaves_the_client_in_order(client, rom):
    signal.signal(signal.SIGINT, signal.default_int_handler)  # a background job starts with it ignored
    with client.create_instance(rom) as instance:
        with pytest.raises(KeyboardInterrupt):
            threading.Timer(0.05, signal.pthread_kill, [threading.get_ident(), signal.SIGINT]).start()
            instance.step(10_000_000)
        assert instance.step(2)["frame"] == 2


def test_a_step_is_not_sent_on_a_connection_that_a_proxy_said_it_would_close():
    def proxy(listener):
        """Hangs up late, as one across a network seems to."""
        for _ in range(2):
            with listener.accept()[0] as connection:
                connection.recv(4096)
                connection.sendall(b"HTTP/1.1 200 OK\r\nContent-Length: 2\r\nConnection: close\r\n\r\nok")
                connection.recv(4096)

    with socket.create_server(("127.0.0.1", 0)) as listener, ThreadPoolExecutor(1) as pool:
        listener.settimeout(20)
        pool.submit(proxy, listener)
        transport = Transport(f"http://127.0.0.1:{listener.getsockname()[1]}", None, 20)
        assert [transport.exchange("POST", "/step", b"{}").tobytes() for _ in range(2)] == [b"ok"] * 2


def test_waiting_for_a_verification_ends_at_its_timeout(client, rom):
    with client.create_instance(rom, record=True) as instance:
        instance.step(2)
        movie = instance.movie()
    with client.verify(movie, extra_frames=1_000_000) as verification, pytest.raises(TimeoutError, match="is still"):
        verification.result(0.02)


def test_a_verification_takes_the_patch_that_its_movie_needs(client, tmp_path):
    game = nrom(b"\xa9\x01\x85\x10\x4c\x04\x80")  # stores 1 at $10
    hack = game[:17] + b"\x02" + game[18:]
    hacked = client.upload_rom(hack)["id"]
    with client.create_instance(hacked, record=True) as instance:
        instance.step(2)
        movie = instance.movie()
    client.delete_rom(hacked)
    client.upload_rom(game)
    (tmp_path / "hack.ips").write_bytes(b"PATCH\0\0\x11\0\1\x02EOF")
    with client.verify(
        movie, patch=tmp_path / "hack.ips", expect={"goal": [{"address": 0x10, "op": "equal", "reference": 2}]}
    ) as verification:
        result = verification.result()
    assert (result["rom"], result["rom_matches"], result["verdict"]) == (hacked, True, "verified")
