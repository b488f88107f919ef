"""The commands as a script types them, each in a process of its own."""

import csv
from datetime import date, timedelta
from io import StringIO

import pytest
from django.core.management import get_commands

pytestmark = pytest.mark.servers

AREAS = """\
licensee,call_sign,service,email,latitude,longitude
Prairie Schools,WA1,EBS,fcc@prairie.example,39.7,-105
"""
PLANS = """\
plan,licensee,transmitter,tower,latitude,longitude,start_date,peak_eirp_w,lower_mhz,upper_mhz,antenna_height_m
P1,Alpine Wireless,R-1,Ridge,39.74,-104.99,2090-12-01,2000,2305,2310,45
"""


def test_no_command_has_a_name_that_cannot_be_typed():
    """The entry point turns each hyphen into an underscore."""
    assert [name for name in get_commands() if "-" in name] == []


def test_a_plan_goes_from_its_file_to_an_earliest_start(new_install, smtp_server):
    install = new_install(EMAIL_URL=smtp_server.url)

    def exported(kind):
        (row,) = csv.DictReader(StringIO(install.run("export", kind).stdout))
        return row

    install.run("migrate")
    for kind, text in (("service-areas", AREAS), ("plans", PLANS)):
        (install.home / "file.csv").write_text(text)
        install.run("import", kind, "file.csv")
    assert "No SDARS licensees" in install.run("send-notices", "P1").stderr
    install.run("sweep")
    recipient = exported("recipients")
    assert (recipient["rule"], recipient["status"]) == ("27.58(e)", "accepted")
    earliest = date.fromisoformat(recipient["given_on"]) + timedelta(days=30)
    assert exported("plans")["earliest_start"] == str(earliest)
    assert [each.rcpt_tos for each in smtp_server.envelopes] == [["fcc@prairie.example"]]
