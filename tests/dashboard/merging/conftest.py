import pytest

from tests.support.costs import spend
from tests.support.merging import case_on_mill_hill
from tests.support.people import make_licensee


@pytest.fixture
def redbud(db):
    return make_licensee("Redbud Broadband")


@pytest.fixture
def twin(db):
    licensee = make_licensee("Redbud Broadband, LLC")
    licensee.contacts.update(email="office@redbud.example")
    return licensee


@pytest.fixture
def three_ways(alpine, redbud, twin):
    """The fault as it was found: $300 split among two companies, one of them on file twice."""
    case = case_on_mill_hill(alpine, redbud, twin)
    spend(case, "300", alpine)
    return case
