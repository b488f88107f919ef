import multiprocessing
import os
import threading
import time
from dataclasses import replace
from datetime import timedelta

import pytest
import time_machine
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import connections
from django.utils import timezone

from core.tables import Reading
from dashboard.imports import progress, services, sweep, work
from dashboard.kinds import IMPORT_KINDS
from dashboard.models.imports import Upload, uploads_folder
from stations.models.sites import Transmitter
from tests.support.people import client_of
from tests.support.tables import TRANSMITTERS

PATIENCE_S = 30


@pytest.fixture(autouse=True)
def every_file_is_long(monkeypatch):
    monkeypatch.setattr(work, "QUICK_BYTES", 0)
    monkeypatch.setattr(progress, "BEAT_S", 0.02)


def swept(upload):
    sweep.run()
    return Upload.objects.get(pk=upload.pk)


@pytest.fixture
def confirmed(staff):
    file = SimpleUploadedFile("sites.csv", TRANSMITTERS.encode())
    upload = services.upload_file(actor=staff, kind="transmitters", file=file, options={})
    return services.confirm(actor=staff, upload=swept(upload))


@pytest.fixture
def then(monkeypatch):
    """Has the loader do something more after it has written its rows, before the commit."""
    kind = IMPORT_KINDS["transmitters"]

    def then(step):
        def load(run, batches):
            kind.load(run, batches)
            step()

        monkeypatch.setitem(IMPORT_KINDS, kind.name, replace(kind, load=load))

    return then


def later(**length):
    # Files are stamped by the machine's clock, which is not the suite's.
    for path in uploads_folder().rglob("*"):
        os.utime(path, (time.time(), time.time()))
    return time_machine.travel(timezone.now() + timedelta(**length))


def test_a_long_file_waits_for_the_sweep_and_its_page_then_reloads(send, staff):
    upload, client = send(), client_of(staff)
    assert "Waiting to start" in client.get(upload.get_absolute_url()).text
    assert swept(upload).state == "ready"
    assert client.get(f"{upload.get_absolute_url()}progress/")["HX-Refresh"] == "true"


@pytest.mark.django_db(transaction=True)
def test_progress_is_served_while_the_import_holds_the_write_lock(confirmed, staff, then):
    client, release = client_of(staff), threading.Event()
    then(lambda: release.wait(PATIENCE_S))
    worker = threading.Thread(target=lambda: (sweep.run(), connections.close_all()))
    worker.start()
    deadline, page = time.monotonic() + PATIENCE_S, ""
    while " of 2" not in page and time.monotonic() < deadline:
        page = client.get(f"{confirmed.get_absolute_url()}progress/").text
    saved_meanwhile = Transmitter.objects.count()
    release.set()
    worker.join()
    assert 'max="2"' in page
    assert (saved_meanwhile, Transmitter.objects.count()) == (0, 2)


@pytest.mark.django_db(transaction=True)
def test_a_killed_import_saves_nothing_says_so_and_can_be_done_again(confirmed, staff, then):
    forking = multiprocessing.get_context("fork")
    written = forking.Event()
    then(lambda: (written.set(), time.sleep(PATIENCE_S)))
    connections.close_all()
    worker = forking.Process(target=sweep.run)
    worker.start()
    assert written.wait(PATIENCE_S)
    worker.kill()
    worker.join()

    then(lambda: None)
    assert (swept(confirmed).state, Transmitter.objects.count()) == ("importing", 0)
    with later(minutes=2):
        assert "Nothing was saved." in client_of(staff).get(confirmed.get_absolute_url()).text
        assert swept(confirmed).state == "stopped"
    services.check_again(actor=staff, upload=confirmed, reading=Reading(), options={})
    services.confirm(actor=staff, upload=swept(confirmed))
    assert (swept(confirmed).state, Transmitter.objects.count()) == ("imported", 2)


def test_a_run_that_was_given_up_for_dead_cannot_commit(confirmed, then):
    then(lambda: work.stop(confirmed))
    sweep.run()
    assert not Transmitter.objects.exists()


def test_a_fault_in_a_loader_stops_that_upload_and_saves_nothing(confirmed, then):
    then(lambda: 1 / 0)
    assert (swept(confirmed).state, Transmitter.objects.count()) == ("stopped", 0)


@pytest.mark.parametrize("change", [{"role": "viewer"}, {"is_active": False}])
def test_a_right_lost_while_the_file_waited_refuses_it(confirmed, staff, change):
    type(staff).objects.filter(pk=staff.pk).update(**change)
    assert (swept(confirmed).state, Transmitter.objects.count()) == ("refused", 0)


def test_a_file_that_has_gone_is_asked_for_again(confirmed):
    confirmed.path.unlink()
    assert "Upload it again" in swept(confirmed).report.problems[0].cause


def test_files_and_their_reports_are_removed_after_a_day(send):
    upload = swept(send())
    (uploads_folder() / "left-by-a-crash").mkdir()
    with later(hours=23):
        assert swept(upload).path.exists()
        assert list(uploads_folder().iterdir()) == [upload.folder]
    with later(hours=25):
        sweep.run()
    assert (Upload.objects.count(), list(uploads_folder().iterdir())) == (0, [])
