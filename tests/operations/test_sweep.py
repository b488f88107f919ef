from datetime import timedelta

import pytest
from django.core.management import CommandError, call_command
from django.utils import timezone

from core import events
from core.models import Event, Submission
from dashboard import health, sweep
from dashboard.models.health import Heartbeat
from tests.notifications.helpers import fresh, queue
from tests.support.people import client_of
from tests.support.processes import free_port

pytestmark = pytest.mark.django_db


def failing_checks(client):
    response = client.get("/healthz")
    failing = [name for name, word in response.json()["checks"].items() if word != "ok"]
    assert response.status_code == (503 if failing else 200)
    return failing


def titles(actor):
    return [item.title for item in health.needs_attention(actor)]


def test_a_failing_step_blocks_no_other_and_is_shown_until_it_works(
    smtp_server, settings, client, staff, administrator
):
    settings.IMAP_URL = f"imap://127.0.0.1:{free_port()}"
    message = queue()
    with pytest.raises(CommandError, match="Reading the mailbox"):
        call_command("sweep")
    assert fresh(message).state == "accepted"
    assert (failing_checks(client), titles(staff)) == (["steps"], ["Part of the sweep is failing"])
    assert "Connection refused" in client_of(administrator).get("/health/").text
    assert "Connection refused" not in client_of(staff).get("/health/").text
    settings.IMAP_URL = ""
    assert sweep.run() == {}
    assert failing_checks(client) == []


def test_a_recorded_delivery_failure_is_not_a_failure_of_the_command(smtp_server, capsys):
    smtp_server.refuse("pat@home.example", "451 Later", times=1)
    message = queue()
    call_command("sweep")
    assert "Mail still unsent: 1 delayed." in capsys.readouterr().err
    call_command("sweep", retry_now=True)
    assert fresh(message).state == "accepted"


def test_a_silent_scheduler_shows_on_today_and_to_monitors(client, staff, time_machine):
    sweep.run()
    assert (failing_checks(client), titles(staff)) == ([], [])
    time_machine.move_to(timezone.now() + timedelta(minutes=16))
    assert (failing_checks(client), titles(staff)) == (["sweep"], ["The sweep has stalled"])
    assert client.get("/healthz?only=database").status_code == 200
    assert client.get("/healthz?only=swep").status_code == 400
    sweep.run()
    assert failing_checks(client) == []


def test_a_sweep_that_never_starts_is_noticed(staff, time_machine):
    time_machine.move_to(timezone.now() + timedelta(minutes=16))
    assert "It has never run" in health.needs_attention(staff)[0].detail


def test_unsent_mail_becomes_a_backlog_but_held_mail_does_not(
    smtp_server, settings, client, time_machine
):
    smtp_server.stop()
    queue()
    time_machine.move_to(timezone.now() + timedelta(minutes=16))
    sweep.run()
    assert failing_checks(client) == ["mail"]
    settings.EMAIL_URL = ""
    assert failing_checks(client) == []


def test_a_failing_event_is_shown_and_tried_again(client, monkeypatch):
    faults = [ZeroDivisionError()]

    def handler(batch):
        if faults:
            raise faults.pop()

    monkeypatch.setattr(events, "_handlers", lambda: {"message.refused": [handler]})
    queue(to="nobody")
    sweep.run()
    assert failing_checks(client) == ["events"]
    sweep.run()
    assert failing_checks(client) == []
    assert not Event.objects.get().pending


def test_old_submissions_are_pruned():
    Submission.objects.create(key="old", at=timezone.now() - timedelta(days=8))
    Submission.objects.create(key="new")
    sweep.run()
    assert [row.key for row in Submission.objects.all()] == ["new"]


def test_the_failure_of_a_step_that_no_longer_exists_is_forgotten(client):
    Heartbeat.objects.create(step="Dropped since", at=timezone.now(), failure="Broken")
    sweep.run()
    assert failing_checks(client) == []
