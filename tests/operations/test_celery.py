"""Real workers, beat and Redis, on the database that the suite runs on."""

import asyncio
import socket
import threading
from collections import Counter

import pytest
from django.db import transaction

from core.background import Job, wake
from notifications.models import Attempt, Message
from notifications.services import queue_messages
from tests.notifications.helpers import draft, fresh, outcomes, queue
from tests.support.people import api_of
from tests.support.processes import wait_for
from tests.support.smtp import never_answer

pytestmark = pytest.mark.servers


@pytest.fixture
def site(install, redis_server, smtp_server, settings):
    settings.REDIS_URL = redis_server.url
    install.environment |= {
        "REDIS_URL": redis_server.url,
        "EMAIL_URL": smtp_server.url,
        "RFDOCKET_SWEEP_SECONDS": "1",
    }
    return install


def start_workers(site, count=1):
    workers = [
        site.celery("worker", "--concurrency=1", "--loglevel=INFO", f"--hostname=w{number}@test")
        for number in range(count)
    ]
    return [worker.wait_to_say(" ready.") for worker in workers]


def queue_many(count):
    return queue_messages(draft(to=f"n{number}@x.example") for number in range(count))


def all_accepted():
    return not Message.objects.exclude(state="accepted").exists()


def copies(smtp_server):
    return Counter(mail["Message-ID"] for mail in smtp_server.messages)


def test_four_racing_workers_send_a_thousand_messages_once_each(site, smtp_server):
    async def hold_until_all_four_are_sending(server):
        while len({envelope.peer for envelope in smtp_server.envelopes}) < 4:
            await asyncio.sleep(0.05)

    smtp_server.answer = hold_until_all_four_are_sending
    start_workers(site, 4)
    messages = queue_many(1000)
    site.celery("beat")
    wait_for(all_accepted)
    assert copies(smtp_server) == {message.message_id: 1 for message in messages}
    assert Attempt.objects.count() == 1000


def test_a_worker_killed_in_mid_send_loses_nothing_and_the_repeat_is_recorded(site, smtp_server):
    async def hang_on_the_third(server):
        if len(smtp_server.envelopes) == 3:
            await never_answer(server)

    smtp_server.answer = hang_on_the_third
    site.environment["RFDOCKET_MAIL_CLAIM_SECONDS"] = "5"
    (doomed,) = start_workers(site)
    messages = queue_many(10)
    site.celery("beat")
    doomed.wait_until(lambda: len(smtp_server.envelopes) == 3)
    doomed.kill()
    start_workers(site)
    wait_for(all_accepted)
    cut_off = messages[2]
    assert copies(smtp_server) == {each.message_id: 1 + (each == cut_off) for each in messages}
    assert outcomes(cut_off) == ["unknown", "accepted"]
    assert Attempt.objects.count() == 11


def test_a_complaint_is_logged_while_redis_is_down_and_its_mail_goes_when_it_returns(
    site, redis_server, smtp_server, settings, staff
):
    settings.EMAIL_URL = smtp_server.url
    (worker,) = start_workers(site)
    site.celery("beat", "--loglevel=INFO").wait_to_say("Sending due task")
    redis_server.stop()
    facts = {"complainant": "Household 1", "email": "one@example.org", "description": "Snow."}
    assert api_of(staff).post("/api/v1/complaints/", facts).status_code == 201
    receipt = Message.objects.get(kind="receipt")
    redis_server.start()
    worker.wait_until(all_accepted)
    assert copies(smtp_server)[receipt.message_id] == 1


def test_mail_outlasts_a_wiped_redis_and_a_dead_mail_server(site, redis_server, smtp_server):
    (worker,) = start_workers(site)
    first = queue()
    worker.wait_until(all_accepted)  # with no beat, so the wake-up alone did this
    site.celery("beat", "--loglevel=INFO").wait_to_say("Sending due task")
    redis_server.stop()
    smtp_server.stop()
    with transaction.atomic():
        queue()
        transaction.set_rollback(True)
    second = queue()
    redis_server.start()
    worker.wait_until(lambda: fresh(second).state == "delayed")
    smtp_server.start()
    worker.wait_until(all_accepted)
    assert copies(smtp_server) == {first.message_id: 1, second.message_id: 1}
    assert outcomes(second) == ["unreachable", "accepted"]


@pytest.mark.django_db(transaction=True)
def test_a_write_returns_while_redis_hangs(settings, caplog):
    with socket.create_server(("127.0.0.1", 0)) as silent:
        silent.settimeout(60)
        settings.REDIS_URL = f"redis://127.0.0.1:{silent.getsockname()[1]}/0"
        others = set(threading.enumerate())
        wake(Job.SWEEP)
        (publisher,) = set(threading.enumerate()) - others
        caller, _ = silent.accept()
        assert publisher.is_alive()
        caller.close()
    publisher.join()
    assert "Redis cannot be reached" in caplog.text
