"""Disk games and saves, from Python."""

import famid
import pytest
from famid._files import find_program

BIOS, GAME = (find_program().parent / "tests" / "disk" / name for name in ("bios.rom", "game.fds"))
JOBS, LEVEL = 0x31, 0x310  # see tests/disk/game.s


def test_a_private_daemon_takes_the_bios_from_the_environment_and_a_save_moves(monkeypatch):
    monkeypatch.setenv("FAMID_FDS_BIOS", str(BIOS))
    with famid.Daemon() as daemon:
        client = famid.Client(daemon.url)
        instance = client.create_instance(client.upload_rom(GAME)["id"])
        save = instance.save_battery().replace(b"no save", b"a save!")
        with pytest.warns(UserWarning, match="5 bytes"):
            instance.load_battery(save + b"notes")
        instance.step(100)
        assert instance.read_memory("ram", 0x301, 7) == b"a save!"


def test_an_environments_action_turns_the_disk_over():
    with famid.Daemon(fds_bios=BIOS) as daemon:
        env = famid.make(GAME, url=daemon.url, actions=[[], {"disk": "1B"}, ["P2.B"]], frame_skip=130)
        env.reset()
        for action in (0, 1, 2):
            env.step(action)
        ram = bytes(env.unwrapped.get_ram())
        assert (ram[JOBS], ram[LEVEL : LEVEL + 4]) == (1, b"LVL2")
        env.close()
        with pytest.raises(ValueError, match="it has 2"):
            famid.make(GAME, url=daemon.url, actions=[[], {"disk": "2A"}])
