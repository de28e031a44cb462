"""The OpenAPI document is valid, and lacks no error code or example."""

import json
import re

from harness import ROOT
from jsonschema import Draft202012Validator
from openapi_spec_validator import validate

# These reach only the command line, the log, or a client that has gone.
NOT_OVER_HTTP = {"bad_database", "client_left", "invalid_token", "listen_failed", "no_such_vector_path"}
NOT_OVER_HTTP |= {"store_empty", "store_foreign", "store_in_use", "store_newer"}


def nodes(node):
    if isinstance(node, dict):
        yield node
    for child in node.values() if isinstance(node, dict) else node if isinstance(node, list) else ():
        yield from nodes(child)


def follow(document, node):
    for key in node.get("$ref", "#").split("/")[1:]:
        node = document = document[key]
    return node


def test_it_is_openapi_3_1(document):
    validate(document)


def test_every_error_code_of_the_source_is_listed_and_no_other(document):
    files = [*ROOT.glob("core/**/*.[ch]"), *ROOT.glob("api/**/*.[ch]"), *ROOT.glob("server/http/*.c")]
    source = "".join(file.read_text() for file in files)
    used = set(re.findall(r'(?:ERROR_[A-Z_]+,|\.code =)\s+"([a-z0-9_]+)"', source))
    listed = {code for codes in document["x-error-codes"].values() for code in codes}
    assert used - NOT_OVER_HTTP == listed


def test_no_query_parameter_is_described_by_hand():
    parts = [json.loads(file.read_text()) for file in ROOT.glob("api/*/*.json")]
    assert parts and not [node["name"] for node in nodes(parts) if node.get("in") == "query"]


def test_a_field_has_the_range_default_and_description_of_its_row(document):
    count = document["components"]["schemas"]["NewEnv"]["properties"]["count"]
    assert (count["type"], count["minimum"], count["maximum"], count["x-default"]) == ("integer", 1, 2**20, 1)
    assert count["description"] == "The number of consoles. Default: `1`."
    query = {row["name"]: row["schema"] for row in document["paths"]["/v1/envs/{id}/movie"]["get"]["parameters"]}
    assert query["index"] == {"type": "integer", "minimum": 0, "maximum": 2**20 - 1, "default": 0}


def test_every_example_fits_its_schema(document):
    validator = Draft202012Validator(document)
    examples = [(node, example) for node in nodes(document) for example in node.get("examples", [])]
    examples += [(node["schema"], node["example"]) for node in nodes(document) if "example" in node]
    assert len(examples) > 30
    for schema, example in examples:
        validator.evolve(schema=schema).validate(example)


def test_every_json_body_has_an_example(document):
    def shown(schema):
        schema = follow(document, schema)
        if "examples" in schema:
            return True
        items = schema.get("properties", {}).get("items", {}).get("items")
        return shown(items) if items else any(shown(part) for part in schema.get("allOf", []))

    paths = {path: item for path, item in document["paths"].items() if path != "/v1/openapi.json"}
    for path, item in paths.items():
        for body in (node["application/json"] for node in nodes(item) if "application/json" in node):
            assert "example" in body or shown(body["schema"]), path
