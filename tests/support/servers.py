"""Real servers, started on loopback."""

import pytest

from tests.support.imap import ImapServer, find_dovecot
from tests.support.install import Install, suite_database_url
from tests.support.needs import missing
from tests.support.postgres import Postgres, find_initdb
from tests.support.processes import find_program
from tests.support.redis import RedisServer
from tests.support.smtp import SmtpServer


@pytest.fixture
def smtp_server(settings):
    """The product's mail server. Call `.deliver()` to send what is due."""
    server = SmtpServer().start()
    settings.EMAIL_URL = server.url
    yield server
    server.stop()


@pytest.fixture
def imap_server(settings):
    """The product's mailbox. Call `.receive(mail)` to have a mail arrive and be filed."""
    if not find_dovecot():
        missing("Dovecot")
    server = ImapServer()
    settings.IMAP_URL = server.url
    yield server
    server.stop()


@pytest.fixture
def redis_server():
    if not find_program("redis-server"):
        missing("Redis")
    server = RedisServer().start()
    yield server
    server.stop()


@pytest.fixture(scope="session")
def postgres():
    """A cluster for installs of their own, whichever database the suite itself runs on."""
    if not find_initdb():
        missing("PostgreSQL")
    cluster = Postgres()
    yield cluster
    cluster.stop()


@pytest.fixture
def new_install(tmp_path):
    """Makes installs with nothing in them, on SQLite unless given a DATABASE_URL."""
    made = []

    def make(**environment):
        made.append(Install(tmp_path / f"install-{len(made)}", **environment))
        return made[-1]

    yield make
    for each in made:
        each.close()


@pytest.fixture
def install(transactional_db, new_install, settings):
    """An install whose processes share this test's database and stored files."""
    made = new_install(DATABASE_URL=suite_database_url())
    settings.MEDIA_ROOT = made.home / "files"
    yield made
    made.close()  # before the database is emptied, which their locks would hold up
