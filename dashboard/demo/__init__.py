"""An invented network around Kansas City, entered through the same services that the pages use."""

import secrets

from django.conf import settings
from django.db import transaction

from accounts.models import User
from dashboard.demo import cases, network, plans
from dashboard.demo.people import LOGINS, add_people


def prepare() -> list[str]:
    """Fill an empty database, and say how to sign in."""
    password_file = settings.RFDOCKET_HOME / "demo-password"
    if not User.objects.exists():
        password_file.write_text(secrets.token_urlsafe(9))
        seed(password_file.read_text())
    return [
        f"Sign in with the password {password_file.read_text()} as:",
        *(f"  {email:<26}{who}" for email, who in LOGINS.items()),
        "Complainants and licensees with no account use the links in their mail.",
    ]


@transaction.atomic
def seed(password: str) -> None:
    cast = add_people(password)
    network.add_stations(cast)
    cases.add_cases(cast)
    plans.add_plans(cast)
