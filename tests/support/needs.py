import os

import pytest


def missing(what):
    """Skip a test that lacks a browser or a server, except in CI, which must have them all."""
    if os.environ.get("CI"):
        pytest.fail(f"{what} is not installed.", pytrace=False)
    pytest.skip(f"{what} is not installed.")
