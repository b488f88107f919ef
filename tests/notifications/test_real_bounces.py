"""Real mail from Sisimai's set-of-emails (azumakuniyuki, BSD 2-clause). It is model-labelled."""

import csv
import re
from collections import Counter
from email import message_from_bytes
from zipfile import ZipFile

import pytest
from django.db import transaction

from notifications.inbox.filing import file_mail
from notifications.models import NEEDS_READING
from tests.notifications.helpers import accepted, fresh

pytestmark = pytest.mark.django_db
ADDRESS = rb"([\w.+=-]+@[\w-]+(?:\.[\w-]+)+)"
# Where the failed address is looked for, without the product's help, in this order.
PLACES = (
    rb"(?im)^Final-Recipient\s*:[^@\n]*?" + ADDRESS,
    rb"(?im)^Original-Recipient\s*:[^@\n]*?" + ADDRESS,
    rb"(?im)^X-Failed-Recipients:\s*" + ADDRESS,
)


def samples(shared_data):
    with ZipFile(shared_data / "bounces.zip") as archive:
        for row in csv.DictReader(archive.read("labels.csv").decode().splitlines()):
            yield row["file"], row["kind"], archive.read(row["file"])


def failed_address(raw):
    """By those fields, or else the first address in its text that is not the bounce's own."""
    named = [found for place in PLACES for found in re.findall(place, raw)]
    mail = message_from_bytes(raw)
    text = b"\n".join(part.get_payload(decode=True) or b"" for part in mail.walk())
    own = f"{mail['From']} {mail['To']}".lower()
    in_text = sorted(re.findall(ADDRESS, text), key=lambda found: found.decode().lower() in own)
    return next(iter(named + in_text), b"").decode()


def outcome(raw, *, empty_return_path, names_id):
    head, gap, body = re.split(rb"(\r?\n\r?\n)", re.sub(rb"\AFrom .*\n", b"", raw), maxsplit=1)
    head = re.sub(rb"(?im)^(?=Return-Path:|In-Reply-To:)", b"X-Was-", head)
    with transaction.atomic():
        message = accepted(to=failed_address(raw))
        added = "Return-Path: <>\n" if empty_return_path else ""
        added += f"In-Reply-To: {message.message_id}\n" if names_id else ""
        filed = file_mail(added.encode() + head + gap + body)
        is_bounced = fresh(message).state == "bounced"
        is_doubted = (
            message.guesses.exists() or message.incoming.filter(kind__in=NEEDS_READING).exists()
        )
        transaction.set_rollback(True)
    return filed.kind, "bounced" if is_bounced else "doubted" if is_doubted else "cleared"


@pytest.mark.parametrize("names_id", [True, False])
@pytest.mark.parametrize("empty_return_path", [True, False])
def test_no_real_bounce_is_harmless_and_nothing_else_bounces(
    shared_data, empty_return_path, names_id
):
    found = [
        (name, label, *outcome(raw, empty_return_path=empty_return_path, names_id=names_id))
        for name, label, raw in samples(shared_data)
    ]
    tally = Counter(row[1:] for row in found)
    print(*sorted(tally.items()), sep="\n")
    bounces = [(name, kind, effect) for name, label, kind, effect in found if label == "bounce"]
    assert [name for name, _, effect in bounces if effect == "cleared"] == []
    assert sum(kind == "bounce" for _, kind, _ in bounces) >= 0.97 * len(bounces) > 0
    assert [name for name, label, kind, _ in found if kind == "bounce" != label] == []
    assert names_id or "bounced" not in {effect for *_, effect in found}
