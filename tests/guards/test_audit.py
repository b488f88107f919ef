"""Every record can be traced to an event. The walk of the routes shows that each write has one."""

import csv
import io

import pytest
from django.apps import apps
from django.core.management import call_command

from core.models import Event
from dashboard.kinds import IMPORT_KINDS
from tests.guards.visits import watching
from tests.support.areas import MARKET_TABLE

pytestmark = pytest.mark.django_db
APPS = ("accounts", "complaints", "core", "dashboard", "notifications", "plans", "stations")
# These have no event of their own, for the reason given.
EXEMPT = {
    "bookkeeping": "Event Submission RequestCount Heartbeat DigestDay CaseNumber Pause Watch",
    "a file on its way in, whose import is audited": "Upload",
    "part of a record, and in that record's event": (
        "Activity AgreedPercentage Determination Enclosure Extension Link NoticeSite StoredFile "
        "Attestation AttestedPlan PendingPart"
    ),
    "worked out from records that have events": "LedgerEntry Obligation Party Recipient",
    "mail, which is its own evidence and has an event for each outcome": (
        "Attempt Guess Incoming Letter Message Reply Source"
    ),
}


def untraced():
    """The models that have a row which no event names."""
    found = {
        model.__name__
        for app in APPS
        for model in apps.get_app_config(app).get_models()
        if {str(pk) for pk in model._base_manager.values_list("pk", flat=True)}
        - {str(event.object_id) for event in Event.objects.filter(model=model._meta.label_lower)}
    }
    return " ".join(sorted(found - set(" ".join(EXEMPT.values()).split())))


def test_every_record_of_the_world_has_an_event(world):
    assert not untraced()


def test_every_event_says_who_and_when_and_each_change_has_a_before_and_an_after(world):
    events = Event.objects.all()
    assert all(event.actor_name and event.at and event.summary for event in events)
    changes = [event for event in events if event.action.endswith(".changed") and event.before]
    assert changes
    assert all(event.before.keys() == event.after.keys() for event in changes)


@pytest.mark.parametrize("name", [name for name, kind in IMPORT_KINDS.items() if kind.columns])
def test_every_imported_record_has_an_event(world, tmp_path, name):
    columns, path = IMPORT_KINDS[name].columns, tmp_path / "example.csv"
    # A transmitter has the power column of one service only.
    columns = [column for column in columns if column.name not in ("erp_kw", "event")]
    with path.open("w", newline="") as file:
        csv.writer(file).writerows([[c.name for c in columns], [c.example for c in columns]])
    with watching() as changed:
        call_command("import", name, path, stdout=io.StringIO(), stderr=io.StringIO())
        # One event holds a new transmitter with its past.
        assert untraced() == ("PowerChange" if name == "transmitters" else "")
        if name == "transmitters":
            assert Event.objects.filter(action="transmitter.added").latest("id").after["power"]
    assert changed > {Event._meta.db_table}


@pytest.mark.parametrize(
    "command",
    [
        "adduser new@example.org --licensee Gum --role staff",
        "token staff@example.org",
        "reset-password staff@example.org",
        "send-notices --all",
        "import markets {folder}/markets.txt",
    ],
)
def test_a_command_leaves_events_in_its_own_name(world, tmp_path, command):
    (tmp_path / "markets.txt").write_text(MARKET_TABLE)
    last = Event.objects.latest("id").pk
    name, *arguments = command.format(folder=tmp_path).split()
    call_command(name.replace("-", "_"), *arguments, stdout=io.StringIO(), stderr=io.StringIO())
    assert Event.objects.filter(pk__gt=last, actor_name="Command line").exists()
    assert not untraced()
