import json
import stat
import threading
from datetime import UTC, datetime
from zipfile import ZipFile

import pytest
from django.core.files.base import ContentFile
from django.db import connection

from core import files
from core.models import Event
from dashboard.backups import rows
from dashboard.backups.saving import back_up
from notifications.inbox.filing import file_mail
from notifications.services import Attachment
from stations.models.borders import BorderLine
from tests.notifications.helpers import queue
from tests.support.people import client_of, make_licensee
from tests.support.stations import make_transmitter

pytestmark = pytest.mark.servers
EVERY_BYTE = bytes(range(256))

# Reads through today's models, so it shares nothing with the code that it checks.
PRINT_EVERYTHING = """
import json
from django.apps import apps
plain = lambda value: bytes(value).hex() if isinstance(value, memoryview | bytes) else repr(value)
for model in apps.get_models(include_auto_created=True):
    for row in model._base_manager.values():
        print(model._meta.label, json.dumps(row, sort_keys=True, default=plain))
"""


def contents(install):
    return sorted(install.python(PRINT_EVERYTHING).splitlines())


def rewritten(archive, target, changes):
    with ZipFile(archive) as old, ZipFile(target, "w") as new:
        for name in old.namelist():
            new.writestr(name, changes.get(name, bytes)(old.read(name)))
    return target


@pytest.fixture
def archive(install, staff, tmp_path):
    make_transmitter(staff.licensee, "Peña \\N\t'\u2028", latitude=39.1 + 0.2e-13)
    queue(attachments=[Attachment("a.bin", EVERY_BYTE)])
    file_mail(b"From: a@x.example\n\n" + EVERY_BYTE)
    BorderLine.objects.create(country="Canada", lines=EVERY_BYTE * 1000, length_km=1)
    files.store(ContentFile(EVERY_BYTE, "photo.bin"))
    event = {"object_id": 2**62, "at": datetime(1999, 7, 1, 1, 2, 3, 456789, UTC)}
    Event.objects.create(**event, after={"watts": 0.1, "gone": None, "deep": [{"ñ": "\\"}]})
    Event.objects.create(id=900, **event).delete()
    Event.objects.create(**event).delete()
    install.run("backup", tmp_path / "backup.zip")
    return tmp_path / "backup.zip"


@pytest.mark.parametrize("engine", ["sqlite", "postgresql"])
def test_a_restore_brings_back_every_value_file_and_key(
    install, archive, new_install, request, engine
):
    url = request.getfixturevalue("postgres").new_database() if engine == "postgresql" else ""
    copy = new_install(DATABASE_URL=url)
    assert "Unsent mail" in copy.run("restore", archive).stderr
    assert contents(copy) == contents(install)
    assert [path.read_bytes() for path in copy.home.glob("files/*/*")] == [EVERY_BYTE]
    assert (copy.home / "secret-key").read_text() == (install.home / "secret-key").read_text()
    assert stat.S_IMODE(archive.stat().st_mode) == 0o600
    add = "from core.models import Event; print(Event.objects.create(object_id=1).pk)"
    assert copy.python(add) == install.python(add)


def test_a_restore_replaces_data_only_when_told_and_only_whole(install, archive, tmp_path):
    backed_up = contents(install)
    make_licensee("Later Radio")
    later_file = files.store(ContentFile(b"later", "later.txt")).content
    now = contents(install)
    assert "--overwrite" in install.refusal("restore", archive)
    short = rewritten(archive, tmp_path / "short.zip", {"tables/core_event.jsonl": lambda _: b""})
    assert "rows of core_event are missing" in install.refusal("restore", short, "--overwrite")
    assert contents(install) == now
    install.run("restore", archive, "--overwrite")
    assert contents(install) == backed_up
    assert not later_file.storage.exists(later_file.name)


def test_files_that_are_no_usable_backup_are_refused(archive, new_install, tmp_path):
    def from_the_future(text):
        manifest = json.loads(text)
        manifest["migrations"].append(["core", "9999_later"])
        return json.dumps(manifest)

    install = new_install()
    (tmp_path / "cut.zip").write_bytes(archive.read_bytes()[:-100])
    newer = rewritten(archive, tmp_path / "newer.zip", {"manifest.json": from_the_future})
    assert "is damaged" in install.refusal("restore", tmp_path / "cut.zip")
    assert "newer release" in install.refusal("restore", newer)
    assert "There is no file" in install.refusal("restore", tmp_path / "none.zip")
    assert "exists" in install.refusal("backup", archive)
    assert "no database here" in install.refusal("backup", tmp_path / "empty.zip")


def test_a_key_from_the_environment_stays_out_and_its_loss_is_told(install, new_install, tmp_path):
    install.run("backup", tmp_path / "backup.zip", RFDOCKET_SECRET_KEY="kept-elsewhere")
    with ZipFile(tmp_path / "backup.zip") as archive:
        assert "secret-key" not in archive.namelist()
    assert "RFDOCKET_SECRET_KEY" in new_install().run("restore", tmp_path / "backup.zip").stderr


@pytest.mark.django_db(transaction=True)
def test_a_backup_is_of_one_moment_and_holds_up_no_writer(tmp_path, monkeypatch):
    def write():
        queue()
        connection.close()

    def read_while_others_write(model, read=rows.read):
        writer = threading.Thread(target=write)
        writer.start()
        writer.join(60)
        assert not writer.is_alive()
        return read(model)

    queue()
    monkeypatch.setattr(rows, "read", read_while_others_write)
    tables = back_up(tmp_path / "backup.zip").tables
    assert tables["notifications_message"]["rows"] == tables["notifications_source"]["rows"] == 1


def test_an_upgrade_backs_up_first_and_that_older_backup_opens(new_install):
    old = new_install()
    old.run("migrate", "core")
    old.python("from core.models import Event; Event.objects.create(object_id=1, summary='Old')")
    assert "Backing up" in old.run("migrate").stderr
    assert "Backing up" not in old.run("migrate").stderr
    (archive,) = old.home.glob("backups/*.zip")
    new = new_install()
    new.run("restore", archive)
    new.run("sweep")
    assert new.python("from core.models import Event; print(Event.objects.get())") == "Old\n"
    old.python(
        "from django.db.migrations.recorder import MigrationRecorder as R; "
        "R.Migration.objects.create(app='core', name='9999_later')"
    )
    assert "newer release" in old.refusal("migrate")


SQUASHED = """
from importlib import import_module

class Migration(import_module("django.contrib.sessions.migrations.0001_initial").Migration):
    replaces = [("sessions", "0001_initial")]
"""


def test_a_backup_opens_in_a_release_that_has_squashed_its_migrations(install, new_install, staff):
    client_of(staff)  # which stores a session
    install.run("backup", "backup.zip")
    later = new_install(DJANGO_SETTINGS_MODULE="later_settings")
    (later.home / "later_settings.py").write_text(
        "from rfdocket.settings import *\nMIGRATION_MODULES = {'sessions': 'squashed'}"
    )
    (later.home / "squashed").mkdir()
    (later.home / "squashed" / "__init__.py").touch()
    (later.home / "squashed" / "0001_squashed.py").write_text(SQUASHED)
    later.run("restore", install.home / "backup.zip")
    assert contents(later) == contents(install)
