import pytest

from tests.support.plans import TODAY, approve, fresh, make_holder, make_plan, notify_sdars, on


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


@pytest.fixture
def cleared(notified):
    """The same plan with nothing else outstanding, so that it may start on October 31."""
    notify_sdars(notified)
    return fresh(notified)


@pytest.fixture
def notice(cleared):
    """Its e-mail to Prairie Schools."""
    return cleared.recipients.get(citation="27.58(e)").notice
