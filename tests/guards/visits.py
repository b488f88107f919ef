"""Makes a request as somebody, notes which tables it changed, and undoes it."""

import re
from contextlib import contextmanager
from dataclasses import dataclass

from django.conf import settings
from django.db import connection, transaction
from django.test import Client
from rest_framework.test import APIClient

from core.events import run_pending
from core.models import Event
from tests.guards.world import USERS
from tests.support.confirming import keys_in

_WRITE = re.compile(r'\s*(?:INSERT (?:OR \w+ )?INTO|UPDATE|DELETE FROM) "?(\w+)', re.IGNORECASE)
# Not records: they hold who is signed in, how often something was tried, and which form was posted.
_BOOKKEEPING = ("django_session", "axes_", "accounts_requestcount", "core_submission")


@dataclass
class Answer:
    status: int
    headers: dict
    content: bytes
    changed: set
    landing: bytes = b""  # the page that a form led to, with its message

    @property
    def verdict(self):
        if self.status == 401 or self.headers.get("Location", "").startswith("/sign-in/?next="):
            return "login"
        return "yes" if self.status < 400 else str(self.status)


class Visitor:
    """Pages are asked for with a session, and the API with a token."""

    def __init__(self, world):
        self.world = world
        self._client = APIClient()
        self._sessions = {name: _sign_in(getattr(world, name)) for name in USERS}

    def ask(self, who, method, url, body=None, *, land=False, **options):
        with watching() as changed:
            self._client.cookies.clear()
            is_api = url.startswith("/api/v1/")
            if who in self._sessions and not is_api:
                self._client.cookies[settings.SESSION_COOKIE_NAME] = self._sessions[who]
            elif who in self._sessions:
                options["HTTP_AUTHORIZATION"] = f"Token {self.world.secrets[who]}"
            if method != "GET" and "content_type" not in options:
                has_file = any(hasattr(value, "read") for value in (body or {}).values())
                options["format"] = "json" if is_api and not has_file else "multipart"
            response = getattr(self._client, method.lower())(url, body, **options)
            asked = b""
            is_form = method == "POST" and options.get("format") == "multipart" and not is_api
            if is_form and not response.streaming and not has_file and (keys := keys_in(response)):
                asked, confirmed = response.content, {**(body or {}), "confirmed_question": keys}
                response = self._client.post(url, confirmed, **options)
            content = asked + response.getvalue()
            answer = Answer(response.status_code, response.headers, content, changed)
            if land and response.status_code == 302:
                answer.landing = self._client.get(response.url).getvalue()
        return answer


def _sign_in(user):
    client = Client()
    client.force_login(user)
    return client.session.session_key


@contextmanager
def watching():
    """Undoes the block, and then fills the set with the tables whose rows it had changed.

    What a commit would do is done first: constraints are checked, and events are handled.
    """
    written, changed = set(), set()

    def note(execute, sql, *rest):
        if (match := _WRITE.match(sql)) and not match[1].startswith(_BOOKKEEPING):
            written.add(match[1])
        return execute(sql, *rest)

    with undone():
        with connection.execute_wrapper(note):
            yield changed
        after = {table: _rows_of(table) for table in written}
        if written:
            connection.check_constraints()
            run_pending()
            assert not list(Event.objects.exclude(failure="").values_list("action", "failure"))
    changed.update(table for table in written if _rows_of(table) != after[table])


@contextmanager
def undone():
    with transaction.atomic():
        yield
        transaction.set_rollback(True)


def _rows_of(table):
    with connection.cursor() as cursor:
        cursor.execute(f'SELECT * FROM "{table}" ORDER BY 1')
        return cursor.fetchall()
