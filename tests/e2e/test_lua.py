"""Lua scenarios: what scripts see, their limits, and their variables in saved states."""

import base64
import json
import random
import struct
import zlib

import pytest
from harness import nrom

# Counts frames in $00 and copies $01 to $02, in its NMI handler. With RAM of zeros, $00 is the frame's number less 1.
COUNTER = nrom(bytes.fromhex("a980 8d0020 4c0580"), bytes.fromhex("e600 a501 8502 40"))
DATA = {
    "info": {
        "clock": {"address": 0, "type": "|u1"},
        "given": {"address": 1, "type": "|u1"},
        "copied": {"address": 2, "type": "|u1"},
        "score": {"address": 0x6000, "type": ">d2"},
    }
}
RAM_ONLY = {"observation": {"kind": "ram"}, "autoreset": "disabled"}


def request(api, source, rules=None, **fields):
    scenario = {"reward": {"script": "lua:pay"}, "scripts": [{"name": "rules.lua", "source": source}]} | (rules or {})
    return api.post("/v1/envs", {"rom": api.upload(COUNTER), "data": DATA, "scenario": scenario} | RAM_ONLY | fields)


@pytest.fixture
def make(api):
    made = []

    def create(source, rules=None, **fields):
        made.append("/v1/envs/" + request(api, source, rules, **fields).ok()["id"])
        return made[-1]

    yield create
    for env in made:
        api.delete(env).ok()


def step(api, env, count=1):
    return api.post(env + "/step", {"actions": [0] * count}).ok()


def rewards(api, env, steps):
    return [step(api, env)["reward"][0] for _ in range(steps)]


def test_functions_are_called_once_at_a_reset_and_then_after_each_frame_the_ending_first(api, make):
    source = """
        calls = 0
        function over() calls = calls + 10; return data.clock >= 7 end
        function pay() calls = calls + 1; return calls + scenario.frame / 8 end"""
    env = make(source, {"done": {"script": "over"}}, frame_skip=3)
    for _ in range(2):
        steps = [step(api, env) for _ in range(3)]
        assert [one["reward"][0] for one in steps] == [22 + 33 + 44 + 6 / 8, 55 + 66 + 77 + 15 / 8, 88 + 99 + 15 / 8]
        assert [one["terminated"][0] for one in steps] == [False, False, True]
        api.post(env + "/reset").ok()


def test_each_console_and_player_has_its_own(api):
    scenario = {"rewards": [{"script": "lua:pay"}, {"script": "lua:fine"}]}
    source = "n = 0 function pay() n = n + data.given return n end function fine() return -n end"
    body = {"rom": api.upload(COUNTER), "data": DATA, "count": 3, "players": 2} | RAM_ONLY
    body["scenario"] = scenario | {"scripts": [{"name": "two.lua", "source": source}]}
    env = "/v1/envs/" + api.post("/v1/envs", body).ok()["id"]
    api.put(env + "/memory/ram?index=1&offset=1", b"\x05").ok()
    for total in (5, 10):
        assert api.post(env + "/step", {"actions": [[0, 0]] * 3}).ok()["reward"] == [0, 0, total, -total, 0, 0]
    api.delete(env).ok()


@pytest.mark.parametrize("observation", ["ram", "gray"])
def test_the_game_sees_what_a_script_writes_also_in_a_step_that_is_cut_short(api, make, observation):
    source = """
        function pay() data.given = data[0] + 100; data.score = 1234.9; data[0x10] = -1 end
        function over() return data.clock == 5 end"""
    env = make(source, {"done": {"script": "lua:over"}}, frame_skip=4, observation={"kind": observation})
    info = [step(api, env) for _ in range(2)][-1]["info"]
    assert info == {"clock": [5], "given": [105], "copied": [104], "score": [1234]}
    assert api.get(env + "/memory/prg_ram?length=2").ok() == b"\x12\x34"
    assert api.get(env + "/memory/ram?offset=16&length=1").ok() == b"\xff"


def test_extras_can_be_read_and_set_and_a_scenario_judged_without_a_frame(api, make):
    env = make("data.bonus = 0; data.gone = nil function pay() data.half = data.clock / 2 return data.bonus end")
    assert rewards(api, env, 4) == [0] * 4
    answer = api.post(env + "/scenario", {"extras": {"bonus": 7, "flag": True}, "judge": True}).ok()
    assert answer == {"rewards": [7], "done": False, "extras": {"bonus": 7, "flag": True, "gone": None, "half": 1.5}}
    assert api.post(env + "/step?judge=false", {"actions": [0]}).ok()["reward"] == [0]
    assert api.post(env + "/scenario", {"restart": True}).ok() == {"extras": {"bonus": 0, "gone": None}}
    assert "extras.clock" in api.post(env + "/scenario", {"extras": {"clock": 1}}).problem(400)

    plain = make("", {"reward": {"variables": {"clock": {"reward": 2}}}})
    rewards(api, plain, 5)
    assert api.post(plain + "/scenario", {"judge": True, "since": {"clock": 1}}).ok()["rewards"] == [6]


@pytest.mark.parametrize(
    "claim",
    [
        "unpack({4, 5}, 2) == 5 and table.getn({1, 2, 3}) == 3 and table.maxn({[7] = 1}) == 7",
        "math.pow(2, 10) == 1024 and math.mod(7, 4) == 3 and math.log10(100) == 2 and math.atan2(0, 1) == 0",
        "string.format('%d %5.1f%% %s %x', 7 / 2, 1, 4 / 2, 255.5) == '3   1.0% 2 ff'",
        "tostring(6 / 2) == '3' and 'L' .. data.clock == 'L0' and tostring({}) == 'table'",
        "('abcd'):sub(3 / 2, 5 / 2) == 'ab' and ('ab'):rep(2.5) == 'abab' and table.remove({}, 3) == nil",
        "select(2, xpcall(error, function(e) return e + 1 end, 4)) == 5 and not pcall(error)",
        "(function(s) for k in pairs({b = 1, a = 1, 9, 9, [0.5] = 1}) do s = s .. k end return s end)('') == '0.512ab'",
        "next({b = 1, a = 2}) == 'a' and next({b = 1, a = 2}, 'a') == 'b' and next({a = 1}, 'a') == nil",
        "(function() local t = {3, 1, 2} table.sort(t) table.insert(t, 1, 0) return table.concat(t) end)() == '0123'",
        "('k=v, x=y'):gsub('(%w+)=(%w+)', '%2=%1') == 'v=k, y=x' and ('a.b'):find('.', 1, true) == 2",
        "not (io or os or load or loadstring or dofile or loadfile or require or package or debug or string.dump)",
    ],
)
def test_scripts_have_the_library_of_lua_5_1_and_no_way_out(api, make, claim):
    assert rewards(api, make(f"\ufeff#!lua\r\nlocal holds = {claim}\r\nfunction pay() return holds end"), 1) == [1]


RUNAWAYS = {
    "loop": ("while true do end", "steps"),
    "caught loop": ("while true do pcall(function() while true do end end) end", "steps"),
    "loop in a handler": ("xpcall(function() while true do end end, function() while true do end end)", "steps"),
    "loop in __close": ("local x <close> = setmetatable({}, {__close = function() while true do end end})", "steps"),
    "finalizer": ("setmetatable({}, {__gc = function() while true do end end})", "__gc"),
    "backtracking": ("('a'):rep(40):find(('a*'):rep(40) .. 'b')", "steps"),
    "lazy backtracking": ("for _ in ('a'):rep(999):gmatch('(.-)(.-)(.-)(.-)%1b') do end", "steps"),
    "optional items": ("('a'):rep(60):gsub(('a?'):rep(60) .. ('a'):rep(60), '')", "steps"),
    "balance": ("('('):rep(60000):match('%b()')", "steps"),
    "plain search": ("local s = ('a'):rep(60000) s:find(s:sub(30000) .. 'b', 1, true)", "steps"),
    "empty repeats": ("(''):rep(1 << 62)", "steps"),
    "empty replacements": ("('a'):rep(60000):gsub('b*', ('%0'):rep(30000))", "steps"),
    "far insert": ("local t = {} for i = 60, 0, -1 do t[1 << i] = 1 end table.concat(t, '', 1, 1 << 60)", "steps"),
    "length": ("table.insert(setmetatable({}, {__len = function() return 1 << 60 end}), 1, 1)", "__len"),
    "slow comparisons": ("local a, b = ('\\0'):rep(65000), ('\\0'):rep(65001) while a < b do end", "time"),
    "long string": ("local s = 'x' while true do s = s .. s end", "string of more than"),
    "growing table": ("local t = {} for i = 1, 1e9 do t[i] = {} end", "script_memory"),
    "caught growth": ("local t = {} pcall(function() for i = 1, 1e9 do t[i] = {} end end)", "script_memory"),
    "recursion": ("local function f() return 1 + f() end f()", "script_memory"),
    "C recursion": ("local function f() return (('x'):gsub('x', f)) end f()", "overflow"),
    "nil": ("local x = nothing.at_all", "nothing"),
    "unknown variable": ("local x = data.lives", "no variable named lives"),
    "ROM": ("data[0x8000] = 1", "not RAM"),
    "table as error": ("error({})", "table"),
    "bytes as error": ("error('\\255\\0', 0)", "?"),
}


@pytest.mark.parametrize("case", RUNAWAYS)
def test_a_fault_or_a_spent_budget_names_the_line_and_the_daemon_goes_on(api, make, case):
    statement, words = RUNAWAYS[case]
    env = make(f"function pay()\n  if data.clock == 2 then\n    ;{statement}\n  end\n  return 1\nend", count=3)
    step(api, env, 3)
    step(api, env, 3)
    detail = api.post(env + "/step", {"actions": [0] * 3}).problem(422, "script_error")
    assert "rules.lua:3:" in detail and words in detail, detail
    api.post(env + "/step", {"actions": [0] * 3}).problem(409, "interrupted")
    api.post(env + "/reset").ok()
    assert step(api, env, 3)["reward"] == [1, 1, 1]


def test_the_budget_of_steps_is_for_each_frame_and_memory_can_be_raised(api, make):
    assert rewards(api, make("function pay() for i = 1, 600000 do end return 1 end", frame_skip=3), 1) == [3]
    hoard = "t = {} for i = 1, 70000 do t[i] = i end function pay() return #t end"
    assert "script_memory" in request(api, hoard).problem(422, "script_error")
    assert rewards(api, make(hoard, {"script_memory": 4 << 20}), 1) == [70000]


def test_scripts_that_cannot_start_are_refused_as_the_environment_is_made(api):
    for source, words in [
        ("x = 1\nfunction pay( end", "rules.lua:2:"),
        ("\x1bLuaT", "binary chunk"),
        ("function other() end", "calls pay"),
        ("\n\nfunction pay() return 0 / 0 end", "rules.lua:3: pay returned"),
    ]:
        assert words in request(api, source).problem(422, "script_error")
    assert "reads no files" in request(api, "", {"scripts": ["script.lua"]}).problem(400, "lua_script")
    assert "lua:reward" in request(api, "", {"done": {"script": "python:over"}}).problem(400)


def test_patterns_that_are_paid_for_are_those_that_lua_runs(api, make):
    """Each pattern ends in a search that takes for ever, which must be stopped exactly if Lua would get that far."""
    chance = random.Random(1)
    items = ["a", "b", ".", "%a", "%W", "[ab]", "[^a]", "[a-c]", "[]%]]", "%b()", "%f[b]", "(a)", "(.)%1", "()", "%("]
    cases = []
    for _ in range(400):
        head = "".join(chance.choice(items) + chance.choice(["", "", "*", "+", "-", "?"]) for _ in range(3))
        cases.append(("".join(chance.choices("aabb()]", k=5)), chance.choice(["", "^"]) + head))
    source = "cases = {" + ",".join(f"{{{json.dumps(text)}, {json.dumps(head)}}}" for text, head in cases) + "}"
    source += """
        function pay()
            local case = cases[data.given + data[3] * 200]
            if not case then return 0 end
            if data[4] == 0 then return (case[1] .. '!'):match(case[2] .. '!') ~= nil end
            return (case[1] .. '!' .. ('z'):rep(40)):match(case[2] .. '!' .. ('z*'):rep(40) .. 'y')
        end"""
    env, stopped = make(source), 0
    for number in chance.sample(range(1, 400), 120):
        api.put(env + "/memory/ram?offset=1", bytes([number % 200, 0, number // 200, 0])).ok()
        reaches = api.post(env + "/scenario", {"judge": True}).ok()["rewards"] == [1]
        api.put(env + "/memory/ram?offset=4", b"\1").ok()
        reply = api.post(env + "/scenario", {"judge": True})
        assert (reply.status == 422) == reaches, cases[number - 1]
        stopped += reaches
    assert 10 < stopped < 110


REMEMBERS = """
    local first, total = data.clock, 0
    Ring = {} Ring.__index = Ring
    function Ring:push(x) self[#self + 1] = x * 0.5 return #self end
    ring = setmetatable({}, Ring)
    ring.me, alias, round, seen = ring, ring, math.floor, {}
    if first == 0 then function bonus() return 1000 end end
    function pay()
        total = total + round(data.clock / 2) + math.random(100)
        seen['k' .. total], seen[true] = total, not seen[true]
        local digest = 0
        for key, value in pairs(seen) do digest = (digest * 3 + (tonumber(value) or value and 1 or 2)) % 9973 end
        data.count = alias.me:push(total)
        return total + ring[#ring] + #ring + digest + bonus() + scenario.frame
    end"""


def test_variables_are_part_of_states_and_clones(api, make):
    env, other = make(REMEMBERS), make(REMEMBERS, observation={"kind": "gray"})
    rewards(api, env, 9)
    state, handles = api.get(env + "/state").ok(), api.post(env + "/clones").ok()["handles"]
    future = rewards(api, env, 6)
    assert len(set(future)) == 6
    for target in (env, other):
        api.put(target + "/state", state).ok()
        assert api.post(target + "/scenario").ok()["extras"] == {"count": 10}
        assert rewards(api, target, 6) == future
    api.post(env + "/restore", {"handles": handles}).ok()
    assert api.get(env + "/state").ok() == state == api.get(f"{env}/clones/{handles[0]}").ok()
    assert rewards(api, env, 6) == future


def test_a_state_from_other_scripts_or_as_a_start_begins_them_afresh(api, make):
    counting = "n = 0 function pay() n = n + 1 return n end"
    env, changed = make(counting), make(counting + " ")
    rewards(api, env, 5)
    state = api.get(env + "/state").ok()
    api.put(changed + "/state", state).ok()
    api.post(env + "/reset", {"start": {"state": base64.b64encode(state).decode()}}).ok()
    assert rewards(api, changed, 1) == rewards(api, env, 1) == [2]


def test_a_function_made_during_the_episode_cannot_be_saved(api, make):
    env = make("function pay()\n later = function() end\n return 1 end")
    assert "rules.lua:2:" in api.get(env + "/state").problem(422, "script_error")
    assert rewards(api, env, 1) == [1]


def test_damaged_variables_are_refused_or_load_as_plain_values(api, make):
    env = make(REMEMBERS)
    rewards(api, env, 3)
    state = api.get(env + "/state").ok()
    start = state.index(b"\x06script") + 12
    size, chance, refused = struct.unpack_from("<I", state, start - 4)[0], random.Random(0), 0
    for _ in range(150):
        changed = bytearray(state[:-4])
        changed[start + chance.randrange(4, size)] = chance.choice([0, 1, 5, 6, 7, 8, 9, 255])
        reply = api.put(env + "/state", bytes(changed) + struct.pack("<I", zlib.crc32(changed)))
        if reply.status != 200:
            refused += "Lua" in reply.problem(422, "damaged_state")
        assert api.post(env + "/scenario", {"judge": True}).status in (200, 422)
    assert refused > 30


def test_their_memory_counts_against_the_limit(serve):
    daemon = serve("--max-memory", 32 << 20)
    request(daemon, "function pay() end", count=8).ok()
    assert "--max-memory" in request(daemon, "function pay() end", count=40).json["detail"]
