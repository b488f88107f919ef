import pytest

from tests.support.people import make_licensee, make_user
from tests.support.stations import make_transmitter


@pytest.fixture
def cobalt(alpine):
    """A rival, beside Alpine's transmitter on Mill Hill."""
    make_transmitter(alpine)
    return make_licensee("Cobalt Mobile", response_target_days=1, repair_target_days=2)


@pytest.fixture
def rival(cobalt):
    return make_user(cobalt, "manager")
