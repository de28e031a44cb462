import json

import pytest
from harness import famid


@pytest.fixture(scope="session")
def document():
    return json.loads(famid("openapi").stdout)
