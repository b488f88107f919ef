import json
import threading
from concurrent.futures import ThreadPoolExecutor
from urllib.request import ProxyHandler, Request, build_opener

import pytest

from accounts.models import Licensee
from complaints.models.cases import Complaint
from core.models import Event
from notifications.models import Message
from tests.support.processes import PATIENCE_SECONDS
from tests.support.stations import make_transmitter

pytestmark = pytest.mark.servers
WRITERS, CASES_EACH = 20, 3

# Stops where a kill does most harm: with rows written, and more to come.
IMPORT_THAT_HANGS = """
import time
from django.core.management import call_command
from complaints.models.cases import Complaint
from core import audit

def record_then_hang(*events, record=audit.record):
    recorded = record(*events)
    if Complaint.objects.exists():
        print("Halfway", flush=True)
        time.sleep(3600)
    return recorded

audit.record = record_then_hang
call_command("import", "complaints", "cases.csv")
"""


def test_twenty_writers_at_once_lose_nothing(install, staff, smtp_server):
    """Through three server processes, each also sweeping and sending the mail."""
    make_transmitter(staff.licensee)
    token = install.run("token", staff.email).stdout.strip()
    servers = [install.serve(EMAIL_URL=smtp_server.url) for _ in range(3)]
    headers = {"Authorization": f"Token {token}", "Content-Type": "application/json"}
    start = threading.Barrier(WRITERS)

    def write(writer):
        start.wait()
        for number in range(CASES_EACH):
            facts = {
                "licensee": staff.licensee_id,
                "complainant": f"Household {writer}-{number}",
                "email": f"h{writer}-{number}@x.example",
                "received_date": "1999-07-01",
                "description": "No picture.",
            }
            url = f"{servers[writer % 3].url}/api/v1/complaints/"
            request = Request(url, json.dumps(facts).encode(), headers)
            with build_opener(ProxyHandler({})).open(request, timeout=PATIENCE_SECONDS) as answer:
                assert answer.status == 201

    with ThreadPoolExecutor(WRITERS) as pool:
        list(pool.map(write, range(WRITERS)))
    servers[0].wait_until(lambda: not Message.objects.exclude(state="accepted").exists())
    addresses = sorted(Complaint.objects.values_list("email", flat=True))
    assert len(set(addresses)) == WRITERS * CASES_EACH
    assert [to for to in smtp_server.recipients if to.endswith("@x.example")] == addresses
    for server in servers:
        assert "locked" not in server.output
        assert "Traceback" not in server.output


def test_a_process_killed_during_an_import_leaves_no_trace_and_no_lock(install):
    rows = [f"R{number},Delta Radio,1999-07-01,Household {number}" for number in range(300)]
    header = "reference,licensee,received_date,complainant"
    (install.home / "cases.csv").write_text("\n".join([header, *rows]))
    doomed = install.start("shell", "--no-imports", "--command", IMPORT_THAT_HANGS)
    doomed.wait_to_say("Halfway").kill()
    assert (Complaint.objects.count(), Licensee.objects.count(), Event.objects.count()) == (0, 0, 0)
    install.run("import", "complaints", "cases.csv")
    assert Complaint.objects.count() == 300
