import pytest

from tests.support.stations import make_transmitter


@pytest.fixture
def mill(alpine):
    return make_transmitter(alpine)


@pytest.fixture
def mate(mill, bayside):
    """Bayside's weak transmitter on the same tower, which shares whatever its own power."""
    return make_transmitter(bayside, "MILL-B", power={"1998-01-01": 20})
