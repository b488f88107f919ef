"""The world's free text is all markup, formulas and line breaks. None of it may take effect."""

import csv
import io
import json
import re
import zipfile
from collections import Counter
from html.parser import HTMLParser
from xml.etree import ElementTree

import icalendar
import openpyxl
import pytest
from django.apps import apps
from django.db import models
from django.urls import reverse

from core.tables import run_import
from dashboard.kinds import EXPORT_KINDS, IMPORT_KINDS
from notifications.models import Message
from tests.guards import addresses
from tests.guards.contents import parse_mail, words_in
from tests.guards.doors import DOORS
from tests.guards.texts import FORMULA, SMUGGLED, TAG, paragraph

pytestmark = pytest.mark.django_db
FORMS = [door for door in DOORS if door.method == "POST" and "api:" not in door.name]
FORMS = [door for door in FORMS if not door.prepare]
# Addresses, codes, secrets, and sentences of the product's or a mail server's own.
# A letter hands its text over to a message, where it is tested.
_NOT_TYPED = """
    Recipient.dropped_reason Party.grounds
    Letter.body Letter.from_name Letter.key Letter.reply_to Letter.to Letter.to_name
    ApiToken.digest Attempt.reply Complaint.review_cause Complaint.search_text Event.failure
    Incoming.report Incoming.sender LedgerEntry.adjusts Market.counties Message.key
    Message.message_id Message.server_reply Message.to Notice.email Obligation.reason Plan.flag
    Recipient.stale_reason ServiceArea.counties ServiceArea.excluded_counties
    ServiceArea.excluded_market ServiceArea.market ServiceArea.unplaced Submission.next_url
    User.password Guess.reason Message.server_id
    Attempt.server_id Pause.answer Watch.note
"""


class Page(HTMLParser):
    """Fails on the planted tag, or on an attribute that a planted quote broke."""

    def handle_starttag(self, tag, attrs):
        assert tag != "i" or "x" not in dict(attrs), self.get_starttag_text()
        assert all(re.fullmatch(r"[\w:-]+", name) for name, _ in attrs), self.get_starttag_text()
        if tag == "script":
            assert dict(attrs).get("src") or dict(attrs).get("type") == "application/json"


def check_page(content):
    page = content.decode()
    Page().feed(page)
    assert "</script></textarea>" not in page
    assert not re.search(r"<i x=|\]\]&gt; 14", page)
    return "&lt;i x=" in page


def check_csv(content):
    rows = list(csv.reader(io.StringIO(content.decode("utf-8-sig"), newline="")))
    assert len({len(row) for row in rows}) <= 1
    cells = [cell for row in rows for cell in row]
    assert not [cell for cell in cells if cell.lstrip().startswith(("=", "@"))]
    return any(TAG in cell for cell in cells)


def check_workbook(content):
    book = openpyxl.load_workbook(io.BytesIO(content))
    cells = [cell for sheet in book for row in sheet.iter_rows() for cell in row]
    assert not [cell.value for cell in cells if cell.data_type == "f"]
    return any(TAG in str(cell.value) for cell in cells)


def check_kml(content):
    """Google Earth shows a description as HTML, so there the text needs escaping twice."""
    elements = list(ElementTree.fromstring(content).iter())
    assert not [each for each in elements if "x" in each.attrib]
    for each in elements:
        if each.tag.endswith("description"):
            check_page((each.text or "").encode())
    return any("i x=" in (each.text or "") for each in elements)


def check_calendar(content):
    events = icalendar.Calendar.from_ical(content).walk()
    assert not [name for event in events for name in event if name == SMUGGLED.upper()]
    return any(TAG in str(event.get("summary")) for event in events)


def check_mail(content):
    mail = parse_mail(content)
    for part in mail.walk():
        assert SMUGGLED not in part
        assert not part.defects
    assert len(mail["To"].addresses) == len(mail["From"].addresses) == 1
    return TAG in f"{mail['Subject']} {mail['To'].addresses[0].display_name}"


def check_archive(content):
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        names = archive.namelist()
    assert not [name for name in names if re.search(r'^/|\.\./|[\\<>"\r\n]', name)]
    return len(names) > 1


CHECKS = {
    "text/html": check_page,
    "text/csv": check_csv,
    "text/calendar": check_calendar,
    "message/rfc822": check_mail,
    "application/json": lambda content: "<i x=" in str(json.loads(content)),
    "application/geo+json": lambda content: "<i x=" in str(json.loads(content)),
    "application/pdf": lambda content: "<i x=" in words_in(content),
    "application/zip": check_archive,
    "application/vnd.google-earth.kml+xml": check_kml,
    "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet": check_workbook,
}


def test_every_page_and_download_shows_it_as_text(visitor, world):
    person, shown = "administrator", Counter()
    urls = [door.url(world, person) for door in addresses.READS if door.name != "api:schema"]
    for door in addresses.READS:
        if door.name.endswith(("-detail", "case-costs")) and "api:" not in door.name:
            urls += addresses.for_each(vars(world).values(), door, world, person)
    answers = [
        *addresses.read_all(visitor, person, [*urls, *addresses.downloads()]),
        *addresses.read_all(visitor, "staff", [reverse("upload-detail", args=[world.upload.pk])]),
    ]
    for url, answer in answers:
        kind = answer.headers["Content-Type"].partition(";")[0]
        assert answer.headers["X-Content-Type-Options"] == "nosniff"
        if kind == "application/octet-stream":
            assert answer.headers["Content-Disposition"].startswith("attachment"), url
            continue
        try:
            shown[kind] += CHECKS[kind](answer.content)
        except AssertionError as fault:
            raise AssertionError(url) from fault
    assert {kind for kind in CHECKS if not shown[kind]} <= {"message/rfc822"}


def test_every_mail_keeps_it_out_of_the_headers(world):
    shown = [check_mail(bytes(message.source.raw)) for message in Message.objects.all()]
    assert any(shown)


@pytest.mark.parametrize("door", FORMS, ids=str)
def test_a_form_shows_it_as_text_when_saved_and_when_refused(visitor, world, door):
    person = door.insider
    url, fields = door.url(world, person), addresses.parameters_of(visitor, door, person)
    for body in (door.data(world, person), dict.fromkeys(fields, paragraph("Typed"))):
        answer = visitor.ask(person, "POST", url, body, land=True)
        check_page(answer.content + answer.landing)
        assert not [name for name in answer.headers if name == SMUGGLED]


def test_the_world_has_it_in_every_field_that_takes_free_text(world):
    """A new field fails here until the world fills it, or it is named as not free text."""
    plain = {
        f"{model.__name__}.{field.name}"
        for app in ("accounts", "complaints", "core", "notifications", "plans", "stations")
        for model in apps.get_app_config(app).get_models()
        for field in model._meta.concrete_fields
        if type(field) in (models.CharField, models.TextField)
        and not field.choices
        and (field.max_length or 1000) >= 80
        and not model._base_manager.filter(**{f"{field.name}__contains": FORMULA}).exists()
    }
    assert sorted(plain - set(_NOT_TYPED.split())) == []


@pytest.mark.parametrize("name", [name for name in IMPORT_KINDS if name in EXPORT_KINDS])
@pytest.mark.parametrize("ending", ["csv", "xlsx"])
def test_an_export_of_it_imports_again_unchanged(visitor, world, tmp_path, name, ending):
    export = visitor.ask("administrator", "GET", reverse("api:export-file", args=[name, ending]))
    path = tmp_path / f"export.{ending}"
    path.write_bytes(export.content)
    report = run_import(IMPORT_KINDS[name], path, actor=world.administrator, dry_run=True)
    assert (report.problems, report.samples) == ([], [])
    assert report.unchanged
