import pytest

from tests.support.plans import TODAY, approve, fresh, make_holder, make_plan, on


@pytest.fixture
def first_of_october(db):
    with on(TODAY):
        yield


@pytest.fixture
def notified(first_of_october, alpine, smtp_server):
    """A plan whose one recipient was given notice on October 1."""
    make_holder()
    plan = make_plan(alpine)
    approve(plan)
    smtp_server.deliver()
    return fresh(plan)
