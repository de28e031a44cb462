"""What `cmake --install` and CPack make of the build."""

import gzip
import json
import re
import shutil
import subprocess

import pytest
from harness import FAMID, famid

BUILD = FAMID.parent


def commands(*group):
    """Every command, with those that are inside another, such as "movie info"."""
    for name in re.findall(r"^  ([a-z]+) ", famid(*group, "--help").stdout, re.M):
        yield " ".join([*group, name])
        yield from commands(*group, name)


def run(*command, **options):
    done = subprocess.run(command, capture_output=True, text=True, **options)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def needs(program):
    return pytest.mark.skipif(not shutil.which(program), reason=f"needs {program}")


@pytest.fixture(scope="module")
def prefix(tmp_path_factory):
    folder = tmp_path_factory.mktemp("a prefix")
    run("cmake", "--install", BUILD, "--prefix", folder)
    return folder


def test_the_installed_program_plays_the_installed_demo(prefix):
    played = run(prefix / "bin/famid", "run", prefix / "share/famid/demo/demo.nes", "--frames", "200")
    assert json.loads(played)["frame"] == 200


def test_the_manual_page_has_every_command_and_option(prefix):
    page = gzip.decompress((prefix / "share/man/man1/famid.1.gz").read_bytes()).decode().replace("\\-", "-")
    sections = dict(re.findall(r"\.SS famid ([a-z]+(?: [a-z]+(?=\s))?)(.*?)(?=\n\.S[SH] )", page, re.S))
    assert list(sections) == list(commands()) and "movie convert" in sections
    for command, text in sections.items():
        assert re.findall(r"\\fB(--\S+)\\fR", text) == re.findall(
            r"^  (--\S+)", famid(*command.split(), "--help").stdout, re.M
        )


@pytest.mark.parametrize(
    "typed, offered",
    [
        (["ver"], ["verify"]),
        (["serve", "--tls"], ["--tls-cert", "--tls-key"]),
        (["run", "game.nes", "--region", ""], ["ntsc", "pal", "dendy"]),
        (["convert", "--header", "=", "n"], ["nes2", "none"]),
        (["run", "--frames", ""], []),
        (["movie", "d"], ["diff", "desync"]),
        (["movie", "convert", "--latch", ""], ["strobe", "frame"]),
    ],
)
def test_bash_completes_commands_options_and_choices(prefix, typed, offered):
    script = 'source "$0"; COMP_WORDS=("$@") COMP_CWORD=$(($# - 1)); _famid; echo "${COMPREPLY[@]}"'
    completion = prefix / "share/bash-completion/completions/famid"
    assert run("bash", "-c", script, completion, prefix / "bin/famid", *typed).split() == offered


def test_the_service_starts_the_program_of_its_own_prefix(prefix):
    assert f'ExecStart="{prefix}/bin/famid" serve ' in (prefix / "lib/systemd/system/famid.service").read_text()


@needs("systemd-analyze")
def test_systemd_finds_the_service_sound_and_confined(prefix):
    unit = prefix / "lib/systemd/system/famid.service"
    run("systemd-analyze", "verify", "--man=no", unit)
    run("systemd-analyze", "security", "--offline=true", "--threshold=20", unit)


@needs("dpkg-shlibdeps")
def test_the_debian_package_depends_on_each_library_that_it_links(tmp_path):
    run("cpack", "--config", BUILD / "CPackConfig.cmake", "-B", tmp_path, umask=0o022)
    (package,) = tmp_path.glob("famid_*.deb")
    depends = set(re.findall(r"lib[\w.+-]+|zlib1g", run("dpkg-deb", "--field", package, "Depends")))
    for library in re.findall(r"NEEDED +(lib\S+)", run("objdump", "-p", FAMID)):
        assert depends & set(re.findall(r"^[^:]+", run("dpkg-query", "--search", f"*/{library}"), re.M)), library

    files = {line.split()[-1]: line.split()[:2] for line in run("dpkg-deb", "--contents", package).splitlines()}
    assert {"./usr/bin/famid", "./etc/default/famid", "./usr/share/zsh/vendor-completions/_famid"} <= set(files)
    assert {(mode[1:], owner) for mode, owner in files.values()} == {
        ("rw-r--r--", "root/root"),
        ("rwxr-xr-x", "root/root"),
    }
