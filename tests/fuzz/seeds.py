"""usage: seeds.py BUILD FOLDER TARGET...

Writes each fuzz target's first inputs into FOLDER/TARGET. The function of a target's name yields them.
"""

import gzip
import io
import json
import random
import sqlite3
import struct
import subprocess
import sys
import tarfile
import zipfile
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parent.parent / "e2e"))
import archive_files
import patch_files

BUILD = Path(sys.argv[1])


def famid(*args):
    return subprocess.run([BUILD / "famid", *args], check=True, capture_output=True).stdout


def rom():
    code = bytes.fromhex("a91e 8d0120 8d0080 4c0080").ljust(1018, b"\xea") + bytes.fromhex("0080") * 3
    for mapper in (0, 1, 4, 5, 7):
        # NES 2.0's exponent form gives 1 KiB each of PRG and CHR, which keeps the inputs small.
        yield b"NES\x1a" + bytes([10 << 2, 10 << 2, mapper << 4, 8, 0, 0xFF, 7, 0, 0, 0, 0, 0]) + code * 2
    yield b"NES\x1a\x01\x00\x06\x00" + bytes(8) + bytes(512) + code * 16 + b"A title".ljust(128, b"\0")
    yield b"NES\x1a\x01\x00\x10DiskDude!" + code * 16


def nsf():
    def chunks(**bodies):
        return b"".join(len(body).to_bytes(4, "little") + name.encode() + body for name, body in bodies.items())

    ports = [0x4040, 0x4080, 0x4083, 0x4087, 0x4088, 0x4089, 0x401D, 0x4800, 0x5003, 0x5011, 0x5015, 0x5FF6, 0x5FF9]
    ports += [0x9000, 0x9002, 0x9010, 0x9030, 0xB002, 0xC000, 0xE000, 0xF800]
    # Each write is: adc #$35, sta port.
    code = b"".join(b"\x69\x35\x8d" + port.to_bytes(2, "little") for port in ports) + b"\x60"
    addresses = b"\0\x80" * 3
    tags = chunks(auth=b"A\0B\0", tlbl=b"C\0", time=bytes(4), fade=bytes(4), plst=b"\1", psfx=b"\0", text=b"D")
    tags += chunks(RATE=b"\0\1" * 3, VRC7=bytes(129), mixe=b"\3\0\1", regn=b"\7\2", NEND=b"")
    for chips, banks, features in [(0x3F, bytes(8), 0), (0x3B, bytes(range(8)), 0x30)]:
        header = b"NESM\x1a\2\2\1" + addresses + b"A tune".ljust(96, b"\0") + b"\0\1" + banks + b"\0\1\2"
        yield header + bytes([chips, features, len(code), 0, 0]) + code + tags
    yield b"NSFE" + chunks(INFO=addresses + b"\0\x3f\2\1", BANK=b"\0\1", NSF2=b"\x10", DATA=code) + tags


def unif():
    def chunk(name, data):
        return name + len(data).to_bytes(4, "little") + data

    code = next(rom())[16:1040]
    for board in (b"NES-NROM-128", b"NES-TLROM", b"HVC-SOROM", b"UNL-Sachen-8259A"):
        chunks = {b"MAPR": board + b"\0", b"NAME": b"A game\0", b"PRG0": code, b"PRG1": code, b"CHR0": code}
        chunks |= {b"PCK0": bytes(4), b"MIRR": b"\1", b"BATR": b"\1", b"TVCI": b"\2", b"CTRL": b"\3"}
        chunks[b"DINF"] = b"A dumper".ljust(204, b"\1")
        yield b"UNIF\7".ljust(32, b"\0") + b"".join(chunk(*item) for item in chunks.items())


def fds():
    """The target pads each side, and its first 64 bytes drive the registers."""
    game = (BUILD / "tests/disk/game.fds").read_bytes()
    writing = bytes.fromhex("052d40 05e920 048001 045501 05f902 052d10 05ed20 100000 060000 03a600").ljust(64, b"\0")
    for side in (game[16:65516], game[65516:]):
        yield writing + side.rstrip(b"\0")
        yield bytes(64) + game[:16] + side.rstrip(b"\0")


def battery():
    for game in range(6):
        yield bytes([game, 8]) + bytes(range(256))
    yield b"\6\0" + next(fds())[64:]


def archive():
    files = {"readme.txt": b"a b", "é/GAME.NES": next(rom()), "G.PRG": bytes(16384), "G.CHR": bytes(8192)}
    zipped, tarred = io.BytesIO(), io.BytesIO()
    with zipfile.ZipFile(zipped, "w", zipfile.ZIP_DEFLATED) as zip_, tarfile.open(fileobj=tarred, mode="w:gz") as tar:
        for name, data in files.items():
            zip_.writestr(name, data)
            member = tarfile.TarInfo(name)
            member.size = len(data)
            tar.addfile(member, io.BytesIO(data))
    yield from [zipped.getvalue(), tarred.getvalue(), gzip.compress(next(rom())), b"7z\xbc\xaf\x27\x1c\0\4" + bytes(24)]
    yield from [archive_files.rar4(files), archive_files.rar5(files)]
    yield archive_files.raw_zip({"ソロ.nes".encode("cp932"): b"NES\x1a", b"inner.zip": zipped.getvalue()})


def patch():
    """For the game in fuzz_patch.c, as it is and with other headers. The target adds a patch's own checksum."""
    game = b"NES\x1a\x18\0\0\x08\0\x0f".ljust(80, b"\0")
    for source in [game, game[16:], b"NES\x1a".ljust(80, b"\0"), game[:50]]:
        target = source[:20] + b"new" + source[23:] + b"more"
        yield patch_files.ips(source, target)
        yield from [patch_files.ups(source, target)[:-4], patch_files.bps(source, target)[:-4]]


def convert():
    """The options, a zero byte, and the file. See fuzz_convert.c."""
    for file in rom():
        for options in [
            {},
            {"header": "ines"},
            {"trim": True},
            {"header": "nes2", "mapper": 30, "mirroring": "single", "battery": True},
        ]:
            yield json.dumps(options).encode() + b"\0" + file
    for format_, over in [("raw", 0), ("interleaved", 0), ("ffe", 1024), ("pasofami", 0)]:
        options = {"format": format_, "mapper": 3, "prg_rom": 1024, "chr_rom": 1024, "trainer": over > 0}
        yield json.dumps(options).encode() + b"\0" + bytes(over + 2048)
    yield b'{"header":"database"}\0' + bytes(2048)


def tokens():
    text = "# team\r\nann write t consoles=4 store_bytes=1G queued_frames=9 # hers\npage\tread u\n"
    yield from (text.encode(), text.encode("utf-16"), b"t\n")


def dat():
    yield b"# A comment\ngame (\n name A (W)\n rom ( name A (W).nes size 16400 crc 1 sha1 " + b"0" * 40 + b" )\n)\n"
    hashes = f'size="24592" crc="1a2b3c4d" md5="{"ab" * 16}" sha1="{"CD" * 20}" header="4E 45 53 1A{" 00" * 12}"'
    game = f'<game name="A &amp; B (USA)" cloneof="C"><year>1986</year><rom name="A.nes" {hashes}/></game>'
    xml = f'<?xml version="1.0"?>\n<!DOCTYPE datafile>\n<datafile><header><name>L</name></header>{game}</datafile>'
    roms = 'rom ( name "A (1986)(P).nes" size 32 crc 1A2B3C4D ) rom ( name A.unh size 16 crc 0 flags baddump )'
    text = f'clrmamepro (\r\n\tname "L"\r\n)\r\ngame (\r\n\tname "A [b]"\r\n\tgenre G\r\n\t{roms}\r\n)'
    yield from [xml.encode(), xml.encode("utf-16"), text.encode(), text.encode("utf-16-be")]


def romdb():
    parts = '<prgrom size="16384"/><chrrom size="8192"/><prgnvram size="8192"/><trainer/><miscrom number="1"/>'
    board = '<pcb mapper="30" submapper="1" mirroring="4" battery="1"/><expansion type="4"/>'
    console = '<console type="1" region="2"/><vs hardware="1" ppu="2"/>'
    game = f'<game><!-- A\\B &amp; C.nes --><rom sha1="{"AB" * 20}"/>{parts}{board}{console}</game>'
    yield f"<nes20db>{game}{game}</nes20db>".encode()


def program():
    """Stores to and loads from the registers of the PPU, the APU and the board, in a loop with rendering on.

    Every third one copies itself to RAM, and runs there.
    """
    chance = random.Random(1)
    registers = [*range(0x2000, 0x2008), *range(0x4010, 0x4018)]
    for board in range(80):
        in_ram = board % 3 == 2
        code = bytearray.fromhex("bd00f0 9d0003 e8 d0f7 4c0c03" if in_ram else "")
        code += bytes.fromhex("a91e 8d0120 a988 8d0020 58")
        for _ in range(40):
            bank = chance.randrange(0x4100, 0x10000) & chance.choice([0xFFFF, 0xF003, 0xE001, 0xF10F, 0x532F])
            address = chance.choice([chance.choice(registers), bank]).to_bytes(2, "little")
            code += bytes([0xA9, chance.randrange(256), chance.choice([0x8D, 0x8D, 0xAD, 0xEE])]) + address
        code += bytes.fromhex("a200 ca d0fd" + ("4c0c03" if in_ram else "4c00f0"))
        settings = bytes([board, 0, chance.randrange(5), chance.randrange(5), 0, 0, board & 1, 0, 0])
        yield settings + code.ljust(0x100, b"\xea") + b"\x40"


def state():
    for board in range(80):
        yield bytes([board, board & 0x1C, board, 0, 0, 1])
    yield bytes([0, 1, 13]) + b"picture.mixed" + bytes([1, 129, 0, 0, 0]) + bytes(129)


def fceu_state():
    sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "e2e"))
    import fceu_states

    boards = {
        0: "",
        1: "DREG:4 LRST:8 BFFR:1 BFRS:1",
        3: "LATC:1 BUSC:1",
        4: "KTEX:1 REGS:8 CMD:1 A000:1 A001:1 IRQR:1 IRQC:1 IRQL:1 IRQA:1",
        19: "IRAM:128 PRG:3 CHR:8 NTA:4",
        25: "PREG:2 CREG:8 CRGH:16 CMDR:1 CMDI:1 MIRR:1 BIGB:1 IRQC:2 IRQL:1 IRQA:1",
        69: "SCMD:1 SREG:14 CMDR:1 PREG:4 CREG:8 MIRR:1 IRQA:1 IRQC:4",
    }
    for mapper, chunks in boards.items():
        yield bytes([mapper, mapper & 2]) + fceu_states.fceumm(fceu_states.blank(chunks))
    yield bytes(2) + gzip.compress(fceu_states.fceumm(fceu_states.blank()), mtime=0)
    for compressed in (True, False):
        yield bytes(2) + fceu_states.fceux(fceu_states.blank(), compressed)


LUA = """local t = setmetatable({3, 1.5, k = 'a(b)c'}, {__index = math})
function pay()
  for k, v in pairs(t) do data[k == 1 and 1 or 'x'] = #string.format('%5s %d', v, t.random(9)) end
  table.insert(t, 1, (t.k:gsub('%f[%w](.-)%b()[^%s-z]*%1?', '%0'):find('b+', -3))) table.sort(t)
  return pcall(next, t, unpack(t)) and data.a + scenario.frame
end"""


def env_state():
    for version in range(2):
        yield bytes([version])
        yield from (bytes([version, offset, 0, 3]) for offset in range(8, 240, 8))


def scenario():
    types = ["|u1", "<i2", ">d3", "><n4", "<>u8", ">=i8"]
    info = {name: {"address": 0x1FFE * i, "type": types[i], "mask": 2**64 - 1 - i} for i, name in enumerate("abcdef")}
    reward = {"variables": {"e": {"reward": 1.5, "penalty": 2}, "f": {"op": "sign"}}, "time": {"reward": -0.01}}
    test = {"variables": {"a": {"op": "less-than", "reference": 9}, "b": {"measurement": "delta", "op": "zero"}}}
    for rules in [
        {"reward": reward, "done": test | {"condition": "all", "nodes": {"x": test | {"nodes": {"y": test}}}}},
        {"rewards": [reward, None], "crops": [[8, 8, 0, 100]], "actions": [[[], ["UP"], ["A", "B"]]]},
        {
            "reward": {"script": "lua:pay"},
            "scripts": [{"name": "a.lua", "source": LUA}],
            "crop": {"x": 239, "height": 240},
        },
    ]:
        yield json.dumps({"data": {"info": info}, "scenario": rules}).encode()


def request():
    """Each route of the OpenAPI document, and then sound bodies for those that take one."""
    for path, operations in json.loads(famid("openapi"))["paths"].items():
        own = "$R" if "/roms/" in path else "$I" if "/instances/" in path else "$L"
        for method in operations.keys() - {"parameters"}:
            yield f"{method.upper()} {path.replace('{id}', own).replace('{space}', 'ram')}\n\n".encode()

    def post(path, body):
        return f"POST /v1/{path}\n\n{json.dumps(body)}"

    start = {"rom": "$R", "region": "pal", "profile": "default"}
    step = {"include": ["ram", "screenshot", "audio", "frame_sha1"], "trace": ["ram_sha1", "lag"]}
    data = {"info": {"score": {"address": 16, "type": "<u2"}}}
    scenario = {
        "reward": {"variables": {"score": {"reward": 1.5}}},
        "done": {"variables": {"score": {"op": "nonzero"}}},
    }
    observation = {"kind": "gray", "width": 84, "height": 84, "stack": 2}
    sessions = [
        [
            post("instances", start | {"ram_init": {"seed": 2**64 - 1}, "four_score": True, "audio": True}),
            post("instances/$L/step", step | {"inputs": [1, ["P2.Start", "Reset"]]}),
        ],
        [post("instances/$I/step", {"frames": 2, "input": ["A"]}), "GET /v1/instances/$I/movie?format=bk2"],
        [post("instances/$I/snapshots", {"name": "é\n"}), post("instances/$I/restore", {"snapshot": "$L"})],
        [post("instances/$I/snapshots", {}), post("instances", {"snapshot": "$L"}), "GET /v1/snapshots?rom=$R"],
        [post("instances/$I/reset", {"kind": "power"}), "GET /v1/instances/$I/screenshot?format=rgb&scale=2"],
        ["PUT /v1/instances/$I/memory/cpu?offset=0x10&length=2\n\nab", "GET /v1/roms?q=d%65mo&limit=1&sort=name"],
        [
            post("envs", start | {"count": 2, "observation": observation, "data": data, "scenario": scenario}),
            post("envs/$L/reset", {"seed": 1}),
            'POST /v1/envs/$L/step\nAccept: application/x-safetensors\n\n{"actions":[0,1]}',
        ],
    ]
    for session in sessions:
        yield "\n~~\n".join(session).encode()
    yield b"POST /v1/instances/$I/step\n\n" + '{"frames":1.0e0}'.encode("utf-16")
    for path, name, file in [("roms?name=a", "file", next(rom())), ("verifications", "movie", b"version 3\n|0|||\n")]:
        head = f"POST /v1/{path}\nContent-Type: multipart/form-data; boundary=b\n\n--b\r\n"
        yield (
            f'{head}Content-Disposition: form-data; name="{name}"; filename="a"\r\n\r\n'.encode() + file + b"\r\n--b--"
        )


def fm2():
    head = b"version 3\nemuVersion 22020\nromChecksum base64:AAECAwQFBgcICQoLDA0ODw==\ncomment author Zo\xeb\n"
    yield head + b"palFlag 1\nport0 1\nport1 0\nport2 0\nRAMInitOption 3\nRAMInitSeed -5\n|1|R......A|||\r\n"
    yield head + b"port0 2\nport1 2\nmicrophone 1\n|0|012 200 1 5 99|000 000 2 0 0||\n"
    yield head + b"binary 1\nport0 1\nport1 2\n|\0\1\x0c\xc8\1\5timetime"
    yield head + b"port1 0\ncomment famid_start port2=paddle expansion=pad\n|0|R......A||0xc080800010000|\n"
    yield head + b"fourscore 1\nNewPPU 1\nFDS 0\nlength 1\n|0|.......A|......B.|.....S..|....T...||\n"
    yield head + b"binary 1\nlength 2\nmicrophone 0\nsavestate 0\n|\0\1\2\x10\3\4MARKERS"
    yield head + b"comment famid_start profile=mesen region=dendy ram=pattern seed=7 pattern=01ff dip=3 empty_ports=1\n"
    yield (
        head
        + b"saveram 0x01000000020000006869\nsubtitle 1 Hi\nport2 9\n|4|........|........|| a\nb\n|8|........|........||"
    )


def bk2():
    header = b"Platform NES\nCore NesHawk\nSHA1 " + b"AB" * 20 + b"\nPAL 0\nemuVersion Version 2.9\nAuthor A\n"
    settings = b'{"RegionOverride":2,"NesRightPort":"UnpluggedNES","InitialWRamStatePattern":[0xFF,0],"Dip_Switch_1":1}'
    yield b"\f".join([header, settings, b"[Input]\nLogKey:#Power|Reset|#P1 Up|P1 A|#P2 B|\n|.r|UA|\n[/Input]\n"])
    for ports, log in [
        (b'"NesLeftPort":"Zapper"', b"#P1 Zapper X|P1 Zapper Y|P1 Fire|\n|  120,   45,F|"),
        (b'"NesLeftPort":"ArkanoidNES","NesRightPort":"PowerPad"', b"#P1 Paddle|P1 Fire|#P2 PP2|P2 PP12|\n|80,.|2C|"),
        (b'"Famicom":true,"FamicomExpPort":"Famicom4P"', b"#P2 Microphone|#P3 A|\n|M|A|"),
    ]:
        yield b"\f".join([header, b"{" + ports + b"}", b"LogKey:" + log])
    yield b"\f".join([b"Platform NES\nCore QuickNes\n", b'{"Port1":2}', b"LogKey:\n|P.|" + b"U......A|" * 4])
    log = b"LogKey:#Reset Cycle|Reset|FDS Eject|FDS Insert 0|#P1 A|#P2 Y|\n|  5,rE0|A|.|\n"
    head = b"Platform NES\nCore SubNESHawk\nCycleCount 9\nStartsFromSaveRam True\nMovieVersion BizHawk v2.0\n"
    yield b"\f".join([head, b"", log, b"subtitle 1 0 0 9 FFFFFFFF Hi", b"\x28\xb5\x2f\xfd\x20\x02\x11\0\0hi"])


def mmo():
    settings = b"MesenVersion 2.1\nemu.consoleType Nes\nnes.region Pal\nnes.ramPowerOnState AllOnes\nSHA1 00\n"
    yield b"\f".join([settings + b"nes.port2.type None\n", b"|R.|U......A\n", b"Author A\n", bytes(4)])
    yield b"\f".join([settings + b"nes.port1.type FourScore\n", b"|..|" + b":".join([b"....S..."] * 4)])
    devices = b"nes.port2.type NesZapper\nnes.expPort.type FamicomArkanoidController\n"
    yield b"\f".join([devices + b"MovieFormatVersion 3\nGameFile a.fds\n", b"|..|E..|........|1 2 F|-3 0 .\n" * 2])


def fcm():
    yield (
        b"FCM\x1a" + struct.pack("<7I", 2, 2, 5, 7, 8, 0, 59) + bytes(20) + b"Gm\0Zoe\0\x00\x2b\x02\x00\xa2\x01\x98\x9a"
    )


def fmv():
    yield b"FMV\x1a\0\xe0".ljust(144, b"\0") + bytes([0x21, 0x80, 1, 4, 0x40, 0])


def bkm():
    yield b"MovieVersion BizHawk v0.0.1\nPlatform NES\nFourScore True\nsubtitle 1 0 0 9 0 Hi\n|r|" + b"U......A|" * 4


def ram_dump():
    yield from [b"1 010:0a7f 7fe:0102\n2\n", b"famid-ram-dump 1 fceux\n1 000:00\n"]


def rerecord():
    yield struct.pack("<QQQIQI", 3, 1 << 32, 0x81, 5, 1 << 33, 1)


def sol():
    yield b"|..|........|.......|  136,F|\n"
    yield b"|..|U......A|\n|.r|........|\n"
    yield b"|P.|" + b"...R..B.|" * 4


def r08():
    yield bytes.fromhex("0000 1000 8101 0000")


def movie():
    def zipped(members):
        file = io.BytesIO()
        with zipfile.ZipFile(file, "w") as archive:
            for name, content in members:
                archive.writestr(zipfile.ZipInfo(name), content)
        return file.getvalue()

    text = next(fm2())
    inner = zipped(zip(["Header.txt", "SyncSettings.json", "Input Log.txt"], next(bk2()).split(b"\f"), strict=True))
    yield from [text, text.decode("latin-1").encode("utf-16"), gzip.compress(text, mtime=0), next(sol()), next(r08())]
    yield from [inner, zipped([("run.bk2", inner)]), zipped([("notes.txt", b"A run."), ("run", text)])]


def store_pages():
    db = sqlite3.connect(":memory:")
    db.executescript("PRAGMA page_size = 512; CREATE TABLE a (n INTEGER, t TEXT); CREATE TABLE b (data BLOB)")
    db.executemany("INSERT INTO a VALUES (?, ?)", [((-3) ** power, "text" * power or None) for power in range(20)])
    db.executemany("INSERT INTO b VALUES (?)", [[bytes(size)] for size in (0, 1300, 1100)])
    db.executescript("DELETE FROM b WHERE rowid = 3")
    yield db.serialize()


for target in sys.argv[3:]:
    folder = Path(sys.argv[2]) / target
    folder.mkdir(parents=True, exist_ok=True)
    for number, seed in enumerate(globals()[target]()):
        (folder / f"seed-{number}").write_bytes(seed)
