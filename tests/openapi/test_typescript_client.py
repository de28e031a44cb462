"""The types that openapi-typescript makes from the document require no field that a request may leave out."""

import json
import shutil
import subprocess

import pytest
from harness import ROOT

TOOLS = ROOT / "node_modules" / ".bin"

SAME_FIELDS = """
type Needed<T> = {[K in keyof T]-?: {} extends Pick<T, K> ? never : K}[keyof T];
type Same<A, B> = [A, B] extends [B, A] ? true : false;
"""


def run(tool, *arguments, cwd):
    done = subprocess.run([TOOLS / tool, *arguments], cwd=cwd, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr


@pytest.mark.skipif(not (TOOLS / "openapi-typescript").exists(), reason="`scripts/install node` has not been run")
def test_a_generated_typescript_client_requires_only_what_is_required(document, tmp_path):
    (tmp_path / "openapi.json").write_text(json.dumps(document))
    run("openapi-typescript", "openapi.json", "--output", "schema.ts", cwd=tmp_path)

    use = shutil.copy(ROOT / "tests" / "openapi" / "client_use.ts", tmp_path)
    with open(use, "a") as file:
        file.write(SAME_FIELDS)
        for name, schema in document["components"]["schemas"].items():
            if schema.get("additionalProperties") is False:
                required = " | ".join(json.dumps(field) for field in schema.get("required", [])) or "never"
                file.write(f'export const fieldsOf{name}: Same<Needed<Schemas["{name}"]>, {required}> = true;\n')
    run("tsc", "--strict", "--noEmit", "--lib", "es2022", use, cwd=tmp_path)
