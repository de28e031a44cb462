"""What schemathesis cannot learn from the document: ids that exist, files that are ROMs, and rules between fields."""

import base64
import itertools
import json
import os
import re
import zlib

import famid
import schemathesis
from hypothesis import strategies as st
from rom_images import zipped
from schemathesis.transport.serialization import Binary

CLIENT = famid.Client(os.environ["FAMID_URL"])
DEMO = famid.demo()["rom"].read_bytes()
ROM = CLIENT.upload_rom(DEMO)["id"]
with CLIENT.create_instance(ROM, record=True) as played:
    played.step(5)
    MOVIE, STATE = played.movie(), played.save_state()

SERIALS = itertools.count()
MAKERS = {
    "instances": lambda: CLIENT.create_instance(ROM, audio=True, record=True).id,
    "envs": lambda: CLIENT.create_env(ROM, record=True, max_steps=2).id,
    "snapshots": lambda: CLIENT.create_instance(ROM).snapshot()["id"],
    "verifications": lambda: CLIENT.verify(MOVIE).id,
    "roms": lambda: ROM,
    "games": lambda: ROM,
    "dats": lambda: CLIENT.add_dat(b'game ( name "%d" rom ( crc 1 ) )' % next(SERIALS))[0]["id"],
}
LIVE = {collection: make() for collection, make in MAKERS.items()}
FILES = st.sampled_from([DEMO, zipped({"demo.nes": DEMO}), MOVIE, STATE, CLIENT.create_env(ROM).save_state()])
BASE64_FILES = {"state": STATE, "palette_file": bytes(range(192))}
CUT_SHORT = st.builds(lambda file, size: file[:size], FILES, st.integers(0, 500))
schemathesis.openapi.format("binary", st.one_of(FILES, CUT_SHORT, st.binary()).map(Binary))

# The 400s that a request may get although it fits the schema. Any other is a gap in the document.
BEYOND_THE_SCHEMA = [
    # It depends on what the server holds.
    r"^(index|offset|length|frame|bank|actions\[\d+\]) must be (an integer )?from 0 to",
    r"one for each console|cursor must be the `next`|but the body has|entry chooses a file|no entry to choose",
    r"must stay within|than the limit of|which no item of this list has",
    r"an extra needs a Lua script|this game is not on disks",
    r"^(indices|assignment|start)(\[\d+\])? must be an integer from 0 to",
    r"indices has console|game must be below",
    r"actions(\[\d+\])+ must be|say which `game`|would get no console|all have a weight of 0",
    # It depends on another field, or on what a header can say.
    r"is for pictures|runs past the last address|reads past address|reference is required|must be above the",
    r"crop.* (outside|past|within)|goes only with|does not go with|no header (can say|gives)|The form needs either",
    r"is in bytes, not",
    r"presses a button of pads|scenario.rewards has only",
    r"addresses, and a type of|reward_clip must be|different crops",
    r"how an R08 is fed|the R08 has only|from must not be above|lossless video must|track of subtitles needs",
    r"addresses or ranges below",
    r"Plug one in with devices|more devices than a console|takes both controller ports|only if expansion is none",
    r"names as its expansion_device|only scenario.done itself can",
    # JSON Schema counts characters and not bytes, and no text may hold a zero.
    r"zero character|zero byte|without %00|bytes? at most|at most \d+ bytes|longer than \d+ bytes|words at most",
    r"name must have 1 to 255 bytes",
]


def mostly(value):
    """True for three values of four, and the same for one in every run, whichever ids and addresses it holds."""
    return zlib.crc32(re.sub("[0-9a-f]{16}|at 0x[0-9a-f]+", "", repr(value)).encode()) % 4 != 3


def use_real_ids(fields):
    if isinstance(fields.get("rom"), str) and re.fullmatch("[0-9a-f]{64}", fields["rom"]) and mostly(fields):
        fields["rom"] = ROM
    if isinstance(fields.get("snapshot"), str) and mostly(fields):
        fields["snapshot"] = LIVE["snapshots"]


def use_real_files(node):
    """`contentEncoding` is only a note to schemathesis, which would send any text."""
    for key, value in node.items() if isinstance(node, dict) else enumerate(node) if isinstance(node, list) else ():
        if key in BASE64_FILES and isinstance(value, str):
            node[key] = base64.b64encode(BASE64_FILES[key]).decode()
        use_real_files(value)


def is_blank(body):
    """An empty file as an editor saves one. It is no JSON, but the document says that it reads as {}."""
    return isinstance(body, bytes) and not body.decode(json.detect_encoding(body), "replace").strip(" \t\r\n")


@schemathesis.hook
def before_call(context, case, kwargs):
    if case.media_type == "application/json" and is_blank(case.body):
        case.body += b"?"  # it was sent to be refused
    if isinstance(case.body, dict):
        use_real_ids(case.body)
        if case.meta.generation.mode.is_positive:
            use_real_files(case.body)
    if case.meta.phase.name.value.lower() == "stateful" or not case.path_parameters.get("id"):
        return
    collection = case.path.split("/")[2]
    if case.method == "DELETE":
        if case.path_parameters["id"] in LIVE.values():
            case.path_parameters["id"] = MAKERS[collection]()
    elif mostly((case.path_parameters, case.query, case.body)):
        case.path_parameters["id"] = LIVE[collection]


@schemathesis.check
def a_refusal_is_documented(context, response, case):
    if response.status_code < 400 or not response.content:
        return
    problem = json.loads(response.content)
    assert problem["code"] in case.operation.schema.raw_schema["x-error-codes"][str(response.status_code)], problem
    assert response.status_code < 500 or problem["code"] in ("memory_limit", "no_ffmpeg"), problem
    if problem["code"] in ("invalid_value", "invalid_json", "invalid_url", "missing_field", "unknown_field"):
        excused = any(re.search(rule, problem["detail"]) for rule in BEYOND_THE_SCHEMA)
        assert excused or not case.meta.generation.mode.is_positive, f"the schema allows it: {problem['detail']}"


@schemathesis.deserializer("application/octet-stream", "application/x-safetensors", "application/zip", "image/png")
def read_file(context, response):
    return response.content.decode("latin-1")
