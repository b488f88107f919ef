from concurrent.futures import ThreadPoolExecutor
from datetime import UTC, datetime, timedelta

import pytest
import time_machine
from django.db import connection

from accounts import links
from accounts.models import Link, RequestCount
from accounts.rates import Rate
from accounts.services.passwords import INVITATION, RESET
from core.audit import topic_of


@pytest.fixture(autouse=True)
def clock():
    with time_machine.travel(datetime(2026, 7, 1, 12, tzinfo=UTC)) as traveller:
        yield traveller


@pytest.fixture
def link(staff):
    return INVITATION.issue(topic_of(staff))


def test_a_link_opens_its_page_until_it_expires(client, link, clock):
    assert client.get(INVITATION.url(link)).status_code == 200
    clock.shift(timedelta(days=7, seconds=1))
    page = client.get(INVITATION.url(link))
    assert (page.status_code, "has expired" in page.text) == (410, True)


def test_revoking_one_holders_link_leaves_anothers(client, staff):
    first, second = (INVITATION.issue(topic_of(staff), holder=name) for name in "ab")
    assert INVITATION.revoke(topic_of(staff), holder="a") == 1
    assert "no longer in use" in client.get(INVITATION.url(first)).text
    assert client.get(INVITATION.url(second)).status_code == 200


def test_renewing_keeps_the_address_but_never_revives_a_revoked_one(client, link, clock):
    clock.shift(timedelta(days=6))
    assert INVITATION.renew(link.topic) == link
    clock.shift(timedelta(days=6))
    assert client.get(INVITATION.url(link)).status_code == 200
    links.revoke_all(link.topic)
    assert INVITATION.renew(link.topic) != link


def test_a_token_is_good_for_its_own_purpose_record_and_key_alone(link, viewer, settings):
    token = INVITATION.path(link).split("/")[-2]
    other = INVITATION.issue(topic_of(viewer))
    assert INVITATION.resolve(token) == link
    assert RESET.resolve(token) is None
    assert INVITATION.resolve(f"{other.pk}-{token.split('-')[1]}") is None
    assert token.split("-")[1] not in str(list(Link.objects.values()))
    settings.SECRET_KEY = "another"
    assert INVITATION.resolve(token) is None


@pytest.mark.parametrize("token", ["x", "%00", "9" * 40 + "-" + "a" * 32, "1-é"])
def test_a_mangled_link_gets_advice(client, db, token):
    page = client.get(f"/link/invitation/{token}/")
    assert (page.status_code, "Copy the whole link" in page.text) == (404, True)


def test_no_answer_under_link_may_be_cached_indexed_or_referred(client, link):
    for url in (INVITATION.url(link), "/link/invitation/x/", "/link/nothing/"):
        headers = client.get(url).headers
        assert "no-store" in headers["Cache-Control"]
        assert headers["Referrer-Policy"] == "strict-origin"
        assert "noindex" in headers["X-Robots-Tag"]


def test_guessing_is_limited_without_shutting_out_a_true_link(client, link):
    answers = [client.get(f"/link/invitation/{guess}/").status_code for guess in range(21)]
    assert answers == [404] * 20 + [429]
    assert client.get(INVITATION.url(link)).status_code == 200


def test_a_link_is_limited_until_the_period_ends(client, link, clock):
    answers = [client.get(INVITATION.url(link)) for _ in range(61)]
    assert [answer.status_code for answer in answers] == [200] * 60 + [429]
    clock.shift(timedelta(seconds=int(answers[-1]["Retry-After"])))
    assert client.get(INVITATION.url(link)).status_code == 200
    assert RequestCount.objects.count() == 1


def test_racing_connections_share_one_limit(transactional_db):
    def take(_):
        try:
            return Rate("test", 10, timedelta(hours=1)).take("someone")
        finally:
            connection.close()

    with ThreadPoolExecutor(8) as pool:
        assert sum(pool.map(take, range(40))) == 10
