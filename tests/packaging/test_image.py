"""The image's entry script, and the service's command. No container or systemd is started."""

import os
import re

import pytest
import yaml
from harness import FAMID, ROOT, Daemon

DOCKER = ROOT / "docker"


@pytest.fixture
def enter(tmp_path):
    """Starts the daemon as the image does, but on loopback."""
    daemons = []

    def start(*flags, **variables):
        variables |= {"PATH": f"{FAMID.parent}:{os.environ['PATH']}", "FAMID_DATA": str(tmp_path)}
        entry = ["sh", "-c", 'shift; exec "$0" "$@"', DOCKER / "entrypoint"]
        daemons.append(Daemon(None, *flags, prefix=entry, env=variables))
        return daemons[-1]

    yield start
    for daemon in daemons:
        daemon.stop()


def status(daemon, token):
    return daemon.get("/v1/roms", {"Authorization": f"Bearer {token}"}).status


def test_the_first_start_makes_a_private_token_that_later_ones_keep(enter, tmp_path):
    first = enter()
    token = (tmp_path / "token").read_text().strip()
    assert len(token) == 64 and (tmp_path / "token").stat().st_mode & 0o077 == 0 and token not in first.log()
    assert (status(first, token), status(first, "wrong"), first.get("/healthz").status) == (200, 401, 200)
    first.stop()
    assert status(enter(), token) == 200 and (tmp_path / "famid.sqlite3").exists()


def test_a_token_from_the_environment_is_used_and_not_stored(enter, tmp_path):
    daemon = enter(FAMID_TOKEN="from outside")
    assert (status(daemon, "from outside"), status(daemon, "wrong")) == (200, 401)
    assert not (tmp_path / "token").exists()


def test_consoles_outlive_the_container(enter):
    first = enter("--no-auth")
    instance = first.instance(first.items("/v1/roms")[0]["id"])
    first.stop()
    enter("--no-auth").get(instance).ok()


def test_the_service_keeps_consoles_in_its_state_folder_unless_its_options_say_otherwise(tmp_path):
    unit = (ROOT / "packaging/systemd/famid.service.in").read_text().replace("=/var/lib\n", f"={tmp_path}\n")
    variables = dict(re.findall(r"^Environment=(\w+)=(.*)", unit, re.M))
    flags = re.search(r"^ExecStart=\S+ serve (.*) \$FAMID_OPTIONS", unit, re.M)[1].split()
    for options, folder, keeps in [
        ([], "famid", "true"),
        (["--data", tmp_path / "other", "--keep-consoles=false"], "other", None),
    ]:
        daemon = Daemon(None, *flags, *options, env=variables)
        health = daemon.get("/healthz")
        daemon.stop()
        assert health.headers["Famid-Keeps-Consoles"] == keeps and (tmp_path / folder / "famid.sqlite3").exists()


def test_the_users_options_replace_the_images(enter, tmp_path):
    assert status(enter("--no-auth", "--in-memory=true"), "any") == 200
    assert not list(tmp_path.iterdir())


def test_the_daemon_takes_the_arguments_that_the_pod_gives_it(enter, tmp_path):
    (container,) = yaml.safe_load((DOCKER / "kubernetes/daemon.yaml").read_text())["spec"]["template"]["spec"][
        "containers"
    ]
    (mount,) = (mount["mountPath"] for mount in container["volumeMounts"] if mount["name"] == "token")
    (tmp_path / "token").write_text("from the secret")
    daemon = enter(*(argument.replace(mount, str(tmp_path)) for argument in container["args"][1:]))
    assert status(daemon, "from the secret") == 200
    probe = daemon.get(container["readinessProbe"]["httpGet"]["path"])
    assert (probe.ok(200)["status"], probe.headers["Famid-Keeps-Consoles"]) == ("ready", "true")
