"""Erasure while serving on SQLite, checked in the bytes of every file of the install."""

import json
import random
import sqlite3
import subprocess
from contextlib import closing
from pathlib import Path
from urllib.request import ProxyHandler, Request, build_opener

import pytest
from django.db import connection, transaction

from core import shredding
from tests.support.processes import PATIENCE_SECONDS

TRACES = "zofia|stgaard|vexmoor|homebox"
SITES = """\
licensee,transmitter,tower,latitude,longitude,effective_date,peak_eirp_w
Alpine Wireless,MILL-A,Mill Hill,39.1,-94.6,1999-03-15,1000
Bayside Broadband,MILL-B,Mill Hill,39.1,-94.6,1999-03-15,1000
"""
MARKERS = ("*.erased", "*.rewritten")


def files_with_traces(folder, words=TRACES):
    """Read by another process, since closing a file here would drop this one's locks on it."""
    found = subprocess.run(
        ["grep", "-rliE", words, "."], cwd=folder, capture_output=True, text=True
    )
    assert not found.stderr
    return [name.removeprefix("./") for name in found.stdout.split()]


@pytest.fixture
def served(new_install):
    """An install with a closed case and a payment that names her, and a way to erase her."""
    install = new_install()
    install.run("migrate")
    (install.home / "sites.csv").write_text(SITES)
    install.run("import", "transmitters", "sites.csv")
    install.run("adduser", "m@alpine.example", "--licensee", "Alpine Wireless", "--role", "manager")
    token = install.run("token", "m@alpine.example").stdout.strip()
    server = install.serve()

    def call(path, **body):
        headers = {"Authorization": f"Token {token}", "Content-Type": "application/json"}
        data = json.dumps(body).encode() if body else None
        request = Request(f"{server.url}/api/v1/{path}", data, headers)
        with build_opener(ProxyHandler({})).open(request, timeout=PATIENCE_SECONDS) as answer:
            return json.load(answer)

    ids = {row["name"].split()[0]: row["id"] for row in call("licensees/")["results"]}
    case = call(
        "complaints/",
        licensee=ids["Alpine"],
        complainant="Zofia Quistgaard",
        email="zq@homebox.example",
        address="4471 Vexmoor Lane",
        description="No picture.",
        received_date="1999-07-01",
        installed_date="1997-05-01",
        latitude=39.1018,
        longitude=-94.6,
    )["id"]
    money = {"amount": "80.00", "spent_on": "1999-07-02", "paid_by": ids["Alpine"]}
    call("costs/", complaint=case, description="Filter", **money)
    paid = {"payer": ids["Bayside"], "payee": ids["Alpine"], "paid_on": "1999-08-01"}
    call("payments/", amount="40.00", reference="Check 1042, Quistgaard", **paid)
    call(f"complaints/{case}/close/", kind="withdrawn", reason="Moved away.")

    def erase():
        call(f"complaints/{case}/erase/", reason="She asked.")
        return call("payments/")["results"][0]["reference"]

    return install, erase


@pytest.mark.servers
@pytest.mark.parametrize("is_reading", [False, True], ids=["idle connection", "long read"])
def test_no_file_keeps_a_trace(served, is_reading):
    install, erase = served
    with closing(sqlite3.connect(install.home / "rfdocket.sqlite3", isolation_level=None)) as other:
        if is_reading:
            other.execute("BEGIN")
        other.execute("SELECT count(*) FROM complaints_complaint").fetchall()
        assert "rfdocket.sqlite3-wal" in files_with_traces(install.home)
        assert erase() == "Check 1042, [erased]"
        if is_reading:
            assert files_with_traces(install.home), "The reader still needs its pages."
            other.execute("COMMIT")
            install.run("sweep")
        assert files_with_traces(install.home) == []
        assert not [path for pattern in MARKERS for path in install.home.glob(pattern)]


@pytest.mark.skipif(connection.vendor != "sqlite", reason="It is about SQLite's files.")
def test_a_row_that_moved_between_pages_leaves_no_copy(transactional_db):
    """Secure deletion alone leaves some of these names in the file."""
    chance = random.Random(1)
    with connection.cursor() as cursor:
        cursor.execute("CREATE TABLE moving (id integer PRIMARY KEY, name text, padding text)")
        try:
            with transaction.atomic():
                for pk in range(3000):
                    name = f"{chance.random()}{'kept' if pk % 3 else 'Wanderer'}"
                    cursor.execute("INSERT INTO moving VALUES (%s, %s, '')", [pk, name])
                    grown = ["x" * chance.randint(50, 600), chance.randint(max(0, pk - 50), pk)]
                    cursor.execute("UPDATE moving SET padding = %s WHERE id = %s", grown)
                cursor.execute("UPDATE moving SET name = '' WHERE name LIKE '%Wanderer'")
                shredding.after_commit()
            assert (
                files_with_traces(Path(connection.settings_dict["NAME"]).parent, "wanderer") == []
            )
        finally:
            cursor.execute("DROP TABLE moving")
