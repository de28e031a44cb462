"""The package is tested from the source tree, against the program that FAMID names: by default build/famid."""

import os
from pathlib import Path

import famid
import pytest

ROOT = Path(__file__).resolve().parents[2]
os.environ["FAMID_BINARY"] = os.environ.get("FAMID", str(ROOT / "build" / "famid"))
os.environ["PYTHONPATH"] = str(ROOT / "python")
os.environ.pop("FAMID_URL", None)


@pytest.fixture(scope="session")
def client():
    """A client of the private daemon."""
    return famid.Client()


@pytest.fixture(scope="session")
def rom(client):
    """The demo game's id."""
    return client.upload_rom(famid.demo()["rom"])["id"]


@pytest.fixture(scope="session")
def playing(client, rom):
    """A state of the demo game in mid-flight."""
    with client.create_instance(rom) as instance:
        instance.step(260)
        return instance.save_state()
