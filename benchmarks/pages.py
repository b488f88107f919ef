"""The main pages of an install that holds `dataset`, as an ordinary staff user.

The method is the peer's: Django's test client, one request to warm up, then the median of the
timed ones, each of which is checked.
"""

from collections.abc import Callable
from typing import Any
from uuid import uuid4

from benchmarks import dataset, harness

harness.start_django()

from django.db import connection  # noqa: E402
from django.test import Client  # noqa: E402

from accounts.models import Contact, Licensee, User  # noqa: E402
from complaints.models.cases import Complaint  # noqa: E402
from stations.models.sites import Transmitter  # noqa: E402

RUNS = 15
Request = Callable[[], Any]


def staff_client() -> Client:
    for licensee in Licensee.objects.all():
        Contact.objects.get_or_create(
            licensee=licensee, name="Desk", email=f"desk{licensee.pk}@example.org"
        )
    licensee = Licensee.objects.get(name=dataset.RECEIVER)
    user, _ = User.objects.get_or_create(email="staff@example.org", licensee=licensee)
    client = Client(SERVER_NAME="127.0.0.1")
    client.force_login(user)
    return client


def requests(client: Client) -> dict[str, tuple[Request, int, str]]:
    """Each request, with the status and the text that a right answer has."""
    count = Complaint.objects.filter(imported=True).count()
    shared = Complaint.objects.filter(outcome="owed", parties__licensee__name=dataset.NEIGHBOURS[0])
    case = shared.filter(id__gt=count // 2).earliest("id")
    site = Transmitter.objects.get(name="T1", licensee=case.licensee)
    first_day = site.power_changes.get().effective_date

    def log() -> Any:
        """On a shared tower, so it writes to the complainant and to two licensees."""
        form = {
            "csrfmiddlewaretoken": uuid4().hex,
            "complainant": "New household",
            "email": "new@example.org",
            "description": "Snow on every channel.",
            "received_date": first_day,
            "installed_date": "1997-05-01",
            "latitude": site.latitude + 0.001,
            "longitude": site.longitude,
        }
        return client.post("/cases/new/", form)

    return {
        "today": (lambda: client.get("/"), 200, "Open cases by outcome and age"),
        "list": (lambda: client.get("/cases/"), 200, "1 to 25 of"),
        "search": (lambda: client.get("/cases/", {"q": dataset.NEEDLE}), 200, "1 to 25 of"),
        "case": (lambda: client.get(case.get_absolute_url()), 200, "share the cost"),
        "api": (lambda: client.get("/api/v1/complaints/"), 200, "Household"),
        "map": (lambda: client.get("/towers/map/", _WHOLE_COUNTRY), 200, "count"),
        "common_word": (lambda: client.get("/cases/", {"q": "picture"}), 200, "1 to 25 of"),
        "no_match": (lambda: client.get("/cases/", _MATCHES_NOTHING), 200, "No case"),
        "station_log": (lambda: client.get("/cases/log/", {"transmitter": site.pk}), 200, "House"),
        "log": (log, 302, ""),
    }


_MATCHES_NOTHING = {"state": "closed", "outcome": "assistance_only"}
_WHOLE_COUNTRY = {"box": "24,-125,50,-66", "across": "900"}


def measure(request: Request, status: int, text: str) -> dict[str, float]:
    queries = []

    def checked() -> None:
        response = request()
        if response.status_code != status or text not in response.text:
            raise SystemExit(f"Wrong answer: {response.status_code} {response.text[:500]}")

    def counting(execute: Callable[..., Any], *details: Any) -> Any:
        queries.append(details[0])
        return execute(*details)

    checked()
    with connection.execute_wrapper(counting):
        checked()
    return {"ms": round(1000 * harness.median_seconds(checked, RUNS), 1), "queries": len(queries)}


if __name__ == "__main__":
    harness.report(**{name: measure(*parts) for name, parts in requests(staff_client()).items()})
