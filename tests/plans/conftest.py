import pytest

from tests.support.plans import TODAY, on


@pytest.fixture
def first_of_october(db):
    with on(TODAY):
        yield
