import pytest
import time_machine
from django.conf import settings
from django.db import transaction
from django.test import override_settings

from tests.guards.visits import Visitor
from tests.guards.world import build
from tests.support.map_servers import map_server
from tests.support.plans import TODAY
from tests.support.smtp import SmtpServer


@pytest.fixture(scope="module")
def visitor(django_db_setup, django_db_blocker, tmp_path_factory):
    """The world is built once for a module, in a transaction that is never committed."""
    home, mail_server = tmp_path_factory.mktemp("world"), SmtpServer().start()
    try:
        with (
            override_settings(EMAIL_URL=mail_server.url, RFDOCKET_HOME=home, MEDIA_ROOT=home),
            # The world has address look-up on, and it must stay on this machine.
            map_server(settings),
            time_machine.travel(f"{TODAY}T18:00:00+00:00", tick=False),
            django_db_blocker.unblock(),
            transaction.atomic(),
        ):
            yield Visitor(build(mail_server))
            transaction.set_rollback(True)
    finally:
        mail_server.stop()


@pytest.fixture
def world(visitor):
    return visitor.world
