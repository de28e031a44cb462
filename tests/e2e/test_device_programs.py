"""Other people's test programs for the Zapper, the paddle and the Power Pad give what their authors describe."""

import array
import base64
import re

import pytest
from harness import corpus

A, START, DOWN = 0x01, 0x08, 0x20
ZAPPER = {"port2": "zapper"}


class Game:
    def __init__(self, api, path, devices):
        self.api = api
        self.path = api.instance(api.upload(corpus(path).read_bytes()), devices=devices, audio=True)
        self.hold(60)

    def hold(self, frames, **members):
        step = {"frames": frames, "input": members, "include": ["frame_sha1", "audio"]}
        return self.api.post(self.path + "/step", step).ok()

    def tap(self, *buttons):
        for button in buttons:
            self.hold(2, buttons=button)
            self.hold(20)

    def memory(self, space):
        return self.api.get(f"{self.path}/memory/{space}").ok()

    def numbers(self, pattern):
        """The numbers in a line of text on the screen."""
        return [int(number) for number in re.search(pattern, self.memory("vram")).groups()]

    def sprites(self):
        """The x, y and tile of each sprite on the screen."""
        oam = self.memory("oam")
        return [(oam[at + 3], oam[at], oam[at + 1]) for at in range(0, 256, 4) if oam[at] < 240]


def zap_ruder(api, *menu, devices=ZAPPER):
    game = Game(api, "homebrew-db/entries/zap-ruder/ruder.nes", devices)
    game.tap(START, *menu, A)
    return game


def test_zap_ruder_tracks_the_height_and_measures_the_wikis_times(api):
    game = zap_ruder(api)

    def measure(y):
        game.hold(10, zapper={"x": 128, "y": y})
        return game.numbers(rb"Y= *(\d+) HT= *(\d+)")

    top = measure(40)[0]
    assert abs(top - (40 - 16)) <= 2  # the test's field starts on line 16
    assert [measure(y) for y in (41, 100, 160)] == [[top + y - 40, 26] for y in (41, 100, 160)]
    times = {}
    for _ in range(6):
        game.tap(DOWN)
        times[game.numbers(rb"BRIGHT (\d)")[0]] = measure(100)[1]
    assert [times[brightness] for brightness in (3, 1, 0)] == [24, 19, 0], times


def test_zap_ruder_tracks_two_guns(api):
    game = Game(api, "homebrew-db/entries/zap-ruder/ruder.nes", {"port1": "zapper", "port2": "zapper"})
    for aim in ({"x": 128, "y": 120}, {"x": 150, "y": 72}):  # the title, and the menu's "Y coord, 2 guns"
        for frames, trigger in ((25, False), (5, True), (20, False)):
            game.hold(frames, zapper2=aim | {"trigger": trigger})
    game.hold(10, zapper={"x": 30, "y": 80}, zapper2={"x": 200, "y": 150})
    first, second = game.numbers(rb"Y1= *(\d+) Y2= *(\d+)")
    assert second - first == 150 - 80


def test_zap_ruder_times_the_trigger(api):
    game = zap_ruder(api, DOWN, DOWN, DOWN)
    game.hold(7, zapper={"trigger": True})
    game.hold(5)
    assert game.numbers(rb"HELD TIME[ \0]+(\d+)") == [7]


def clicks(answer):
    samples = array.array("h", base64.b64decode(answer["audio"]))
    return max(samples) - min(samples) > 1000


def test_the_zapper_programs_react_to_light_and_trigger(api):
    light, trigger, flip = (
        Game(api, f"tetanes/tetanes-core/test_roms/input/zapper_{name}.nes", ZAPPER)
        for name in ("light", "trigger", "flip")
    )
    assert not clicks(light.hold(10, zapper={"x": 8, "y": 8}))
    assert clicks(light.hold(10, zapper={"x": 128, "y": 120}))
    assert not clicks(trigger.hold(10, zapper={"x": 128, "y": 120}))
    assert clicks(trigger.hold(10, zapper={"trigger": True}))
    pictures = [flip.hold(3, zapper={"trigger": pulled})["frame_sha1"] for pulled in (False, True, False)]
    assert pictures[0] == pictures[2] != pictures[1]


@pytest.mark.parametrize("socket", ["port2", "expansion"])
def test_vaus_test_follows_either_paddle(api, socket):
    game = Game(api, "nes-test-roms/vaus-test/vaus-test.nes", {socket: "paddle"})
    game.hold(3, paddle={"button": True})
    for position in (0x54, 0xF4, 0x99):
        game.hold(3, paddle={"position": position})
        assert (position, 127, 5) in game.sprites()  # the ball between the two brackets


def test_vaus_test_follows_the_third_famicom_pad(api):
    game = Game(api, "nes-test-roms/vaus-test/vaus-test.nes", {"expansion": "pad"})
    game.hold(3, buttons=["P3.A"])
    before = game.sprites()[0][0]
    game.hold(100, buttons=["P3.Right"])
    assert game.sprites()[0][0] > before + 20


def test_paddle_test_3_shows_the_position_and_the_button(api):
    red, green = 1, 2
    game = Game(api, "nes-test-roms/PaddleTest3/PaddleTest.nes", {"port1": "paddle"})
    for position, button in ((0x62, False), (0xA5, True), (0xF2, False)):
        game.hold(20, paddle={"position": position, "button": button})
        assert game.sprites()[0] == (position - 0x30, 0x47, green if button else red)


def test_the_power_pad_program_marks_each_sensor(api):
    game = Game(api, "29_Powerpad/BUILD/PowerTest.nes", {"port2": "power_pad"})
    for sensor in range(12):
        game.hold(3, power_pad=[sensor + 1])
        assert game.sprites() == [(84 + sensor % 4 * 16, 83 + sensor // 4 * 24, 0)]
