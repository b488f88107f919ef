import csv
import io
import re

import pytest

from tests.releases.store import ATTACHED, KINDS, RELEASES

pytestmark = pytest.mark.servers
BACKUPS = sorted(RELEASES.glob("*/backup.zip"))
# Opens each case and plan with its papers, and prints the attachments and the search's answer.
_OPEN_EVERYTHING = """
from django.test import Client
from django.urls import reverse
from accounts.models import User
from complaints.models.cases import Complaint
from core.models import StoredFile
from notifications.models import Message
from plans.models.plans import Plan
client = Client(SERVER_NAME="127.0.0.1")
client.force_login(User.objects.get(is_admin=True))
records = [*Complaint.objects.all(), *Plan.objects.all(), *Message.objects.all()]
urls = ["/", *(record.get_absolute_url() for record in records)]
urls.append(reverse("case-file-zip", args=[Complaint.objects.get(reference="RF-1002").pk]))
print("failed:", [url for url in urls if client.get(url).status_code != 200])
print([stored.content.read() for stored in StoredFile.objects.filter(name="readings.txt")])
from plans.selectors.clearance import clearance_of
started = Plan.objects.filter(status="on_air").order_by("name")
print("starts:", [(plan.name, bool(plan.flag)) for plan in started])
print("unjudged:", [p.name for p in Plan.objects.all() if clearance_of(p).waits_for("update")])
print("found:", "RF-1001" in client.get("/cases/", {"q": "elementary"}).text)
"""
_OPEN_LINKS = """
from django.test import Client
print(*(Client(SERVER_NAME="127.0.0.1").get(path).status_code for path in {paths!r}))
"""


def test_there_is_a_release_to_open():
    assert BACKUPS


@pytest.mark.parametrize("engine", ["sqlite", "postgresql"])
@pytest.mark.parametrize("backup", BACKUPS, ids=lambda path: path.parent.name)
def test_a_releases_data_opens_whole(new_install, request, backup, engine):
    url = request.getfixturevalue("postgres").new_database() if engine == "postgresql" else ""
    install = new_install(DATABASE_URL=url)
    install.run("restore", backup)
    install.run("migrate")

    for kind in KINDS:
        then = csv.DictReader(io.StringIO(backup.with_name(f"{kind}.csv").read_text("utf-8-sig")))
        now = csv.DictReader(io.StringIO(install.run("export", kind).stdout))
        # A later release may add columns.
        assert [{name: row[name] for name in then.fieldnames} for row in now] == list(then), kind
    assert install.python(_OPEN_EVERYTHING).splitlines() == [
        "failed: []",
        repr([ATTACHED]),
        "starts: [('College Hill site', False), ('Fairgrounds cell', True)]",
        "unjudged: []",
        "found: True",
    ]


@pytest.mark.parametrize("folder", sorted(RELEASES.glob("*/links")), ids=lambda f: f.parent.name)
def test_the_links_that_a_release_mailed_still_open(new_install, folder):
    install = new_install()
    install.run("restore", folder / "backup.zip")
    install.run("migrate")
    paths = (folder / "mailed.txt").read_text().split()
    forged = [re.sub(r"-[0-9a-f]{32}", "-" + "0" * 32, path) for path in paths[:1]]

    statuses = install.python(_OPEN_LINKS.format(paths=[*paths, *forged])).split()

    assert len({path.split("/")[2] for path in paths}) >= 3
    assert statuses == ["200"] * len(paths) + ["404"]
