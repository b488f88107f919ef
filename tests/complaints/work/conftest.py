import pytest

from tests.support.cases import log_case
from tests.support.stations import make_transmitter


@pytest.fixture
def transmitter(alpine):
    return make_transmitter(alpine)


@pytest.fixture
def case(alpine, staff, transmitter):
    """Alpine alone owes it."""
    return log_case(alpine, staff)


@pytest.fixture
def neighbours_transmitter(bayside, neighbour, transmitter):
    return make_transmitter(bayside, "MILL-B")


@pytest.fixture
def shared_case(alpine, staff, neighbours_transmitter):
    """Alpine received it, and owes it together with Bayside."""
    return log_case(alpine, staff)
