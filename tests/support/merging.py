"""Merges through the API, and what they must leave alone."""

import re
from html import unescape

from django.apps import apps
from django.db.models import Sum

from complaints.selectors.statements import Period, statements_of
from core.events import run_pending
from tests.support.cases import log_case
from tests.support.people import api_of
from tests.support.stations import make_transmitter

PATHS = {"licensee": "licensees", "tower": "towers", "complaint": "complaints"}
HISTORY = ("complaints.Determination", "complaints.LedgerEntry", "complaints.Payment")


def merge(user, merged, into, status=200, reason="They are one."):
    path = f"/api/v1/{PATHS[merged._meta.model_name]}/{merged.pk}/merge/"
    answer = api_of(user).post(path, {"into": into.pk, "reason": reason}, format="json")
    assert answer.status_code == status, answer.content
    run_pending()
    merged.refresh_from_db()
    into.refresh_from_db()
    return answer.json()


def case_on_mill_hill(receiver, *others):
    for number, licensee in enumerate((receiver, *others), 1):
        make_transmitter(licensee, f"MILL-{number}")
    case = log_case(receiver)
    run_pending()
    return case


def shares(case):
    totals = case.ledger.values_list("licensee__name").annotate(Sum("amount"))
    return {name: f"{amount:.2f}" for name, amount in totals if round(amount, 2)}


def owed_to(licensee, part="closing"):
    statements = statements_of(licensee, Period.between())
    return {one.other.name: str(getattr(one, part)) for one in statements}


def history():
    """Every row of what is never edited. An event's handling is bookkeeping."""
    rows = {repr(row) for label in HISTORY for row in apps.get_model(label).objects.values()}
    columns = ("id", "topic", "summary", "reason", "before", "after", "private_to")
    return rows | set(map(repr, apps.get_model("core.Event").objects.values_list(*columns)))


def everything():
    models = [m for m in apps.get_models() if m._meta.app_label not in ("sessions", "axes")]
    return {m._meta.label: list(m._base_manager.order_by("pk").values()) for m in models}


def text_of(response):
    return " ".join(unescape(re.sub("<[^>]*>", " ", response.text)).split())


def confirmation(response):
    """The hidden fields that confirm a preview or a question."""
    hidden = re.findall(
        r'type="hidden" name="(seen|confirmed_question)" value="(.*?)"', response.text
    )
    return {name: [value for each, value in hidden if each == name] for name, _ in hidden}
