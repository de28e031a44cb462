"""The last lines of scripts/test count the tests, and say what was skipped and how to enable it."""

import re
import subprocess
import sys

from pages import ROOT

CMOCKA = """<testsuite><testcase name="program">{failure}<system-out>[==========] Running 5 test(s).
[ RUN      ] one
[       OK ] one
[ RUN      ] two
Skipped: the corpus lacks AccuracyCoin
[  SKIPPED ] two
[ RUN      ] three
Skipped: the corpus lacks MesenTests
[  SKIPPED ] three
[ RUN      ] four
[  SKIPPED ] four
[ RUN      ] five
[{five}] five
[  SKIPPED ] 3 test(s), listed below:
[  SKIPPED ] two
[  SKIPPED ] three
[  SKIPPED ] four
</system-out></testcase></testsuite>"""

PYTEST = """<testsuites><testsuite>
<testcase name="a"/>
<testcase name="b"><skipped message="the corpus lacks games/a.nes">test.py:1: the corpus lacks a</skipped></testcase>
<testcase name="c"><skipped message="ffmpeg is not installed"/></testcase>
<testcase name="d"><skipped message="this system allows no private mount"/></testcase>
<testcase name="e"><skipped message="collection skipped"
>('test.py', 12, "Skipped: could not import 'stable_retro': No module named 'stable_retro'")</skipped></testcase>
</testsuite></testsuites>"""

PASSING = CMOCKA.format(failure="", five="       OK ")


def tally(folder, files, *flags):
    for number, text in enumerate(files):
        (folder / f"{number}.xml").write_text(text)
    command = [sys.executable, ROOT / "scripts/tally", *flags, *sorted(folder.glob("*.xml"))]
    return [line.strip() for line in subprocess.check_output(command, text=True).splitlines()]


def test_skips_are_grouped_by_reason_above_the_plain_count(tmp_path):
    assert tally(tmp_path, [PASSING, PYTEST], "--skips") == [
        "3 skipped for lack of the public test data; enable with: scripts/corpus",
        "1 skipped for lack of ffmpeg; enable with: scripts/install video",
        "1 skipped for lack of stable-retro; enable with: scripts/install retro",
        "1 skipped because no reason was given",
        "1 skipped because this system allows no private mount",
        "To enable all that have a command, run: scripts/test --all",
        "3 passed, 0 failed, 7 skipped",
    ]


def test_without_the_flag_there_is_only_the_count(tmp_path):
    failing = CMOCKA.format(failure="<failure/>", five="  FAILED  ")
    assert tally(tmp_path, [failing, PYTEST]) == ["2 passed, 1 failed, 7 skipped"]


def test_a_run_without_skips_has_only_the_count(tmp_path):
    files = ["<testsuite><testcase/><testcase><error/></testcase></testsuite>"]
    assert tally(tmp_path, files, "--skips") == ["1 passed, 1 failed, 0 skipped"]


def test_all_installs_each_group_that_the_summary_names():
    named = set(re.findall(r'"scripts/install (\w+)"', (ROOT / "scripts/tally").read_text()))
    installed = re.search(r"--all .*\n +groups\+=\((.*)\)", (ROOT / "scripts/test").read_text())[1].split()
    known = set(re.findall(r"^(\w+)\t", (ROOT / "scripts/packages.tsv").read_text(), re.M))
    known |= {path.stem for path in ROOT.glob("tests/requirements/*.txt")}
    assert named and named <= set(installed) <= known
