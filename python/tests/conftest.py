# mypy: ignore-errors
import os
from pathlib import Path

import pytest
import weft


@pytest.fixture(autouse=True)
def default_settings():
    yield
    weft.configure(backend="auto", threads=0, validate=False, memory=0)


@pytest.fixture(scope="session")
def data():
    if not os.environ.get("WEFT_TEST_DATA"):
        pytest.skip("WEFT_TEST_DATA names no folder of public data")
    return Path(os.environ["WEFT_TEST_DATA"])
