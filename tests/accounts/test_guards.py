import os
import stat
import subprocess
import sys
from pathlib import Path

import pytest

from core.models import SiteSettings
from tests.support.people import client_of

ROOT = Path(__file__).resolve().parents[2]
HTTPS = "https://docket.example"
THROUGH_A_PROXY = """
from django.test import Client
plain = Client(headers={"Host": "docket.example"})
print(plain.get("/sign-in/").url)
page = plain.get("/sign-in/forgotten/", headers={"X-Forwarded-Proto": "https"})
print(page.status_code, page["Strict-Transport-Security"].split(";")[0])
"""


def start(home, *arguments, **environment):
    return subprocess.Popen(
        [sys.executable, "manage.py", *arguments],
        cwd=ROOT,
        env={"PATH": os.environ["PATH"], "RFDOCKET_HOME": str(home), **environment},
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
    )


def test_the_deployment_check_is_clean_behind_https(tmp_path):
    check = start(tmp_path, "check", "--deploy", "--fail-level", "INFO", RFDOCKET_BASE_URL=HTTPS)
    assert check.communicate()[0] == "System check identified no issues (0 silenced).\n"


def test_an_https_address_redirects_plain_requests_and_trusts_the_proxy(tmp_path):
    shell = start(tmp_path, "shell", "-v0", "-c", THROUGH_A_PROXY, RFDOCKET_BASE_URL=HTTPS)
    assert shell.communicate()[0].splitlines() == [f"{HTTPS}/sign-in/", "200 max-age=31536000"]


def test_processes_that_first_start_together_share_one_private_key(tmp_path):
    show = "from django.conf import settings; print(settings.SECRET_KEY)"
    shells = [start(tmp_path, "shell", "-v0", "-c", show) for _ in range(3)]
    key = tmp_path / "secret-key"
    assert {shell.communicate()[0].strip() for shell in shells} == {key.read_text()}
    assert stat.S_IMODE(key.stat().st_mode) == 0o600


def test_an_address_with_no_scheme_is_refused_by_name(tmp_path):
    check = start(tmp_path, "check", RFDOCKET_BASE_URL="docket.example")
    assert "RFDOCKET_BASE_URL must look like" in check.communicate()[0]


@pytest.mark.parametrize("url", ["/sign-in/", "/licensees/", "/api/", "/nothing/"])
def test_the_policy_allows_no_inline_code_and_no_other_site(url, staff):
    SiteSettings.objects.create(online_maps=True)
    policy = client_of(staff).get(url)["Content-Security-Policy"]
    sources = {source for directive in policy.split("; ") for source in directive.split()[1:]}
    assert sources == {"'self'", "'none'", "data:"}
    assert "default-src 'self'" in policy


def test_the_api_reference_describes_every_endpoint(viewer):
    client = client_of(viewer)
    paths = client.get("/api/v1/schema/?format=json").json()["paths"]
    page = client.get("/api/").text
    assert "/api/v1/licensees/{id}/" in paths
    assert [path for path in paths if f" {path}</code>" not in page] == []
    assert "voluntary_policy" in page
    assert {"200", "400", "403", "409"} <= set(
        paths["/api/v1/licensees/{id}/"]["patch"]["responses"]
    )


@pytest.mark.parametrize(
    "body",
    ["[" * 100_000, "[]", '{"email": "a@b.example", "role": "\\ud800"}', '{"licensee": 1e999}'],
    ids=["deep", "a list", "half a character", "infinite"],
)
def test_odd_json_is_refused_as_the_schema_says(body, manager):
    answer = client_of(manager).post("/api/v1/users/", body, content_type="application/json")
    assert (answer.status_code, type(answer.json())) == (400, dict)
