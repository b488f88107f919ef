from collections.abc import Iterator

from django.db.models import QuerySet

from accounts import selectors
from accounts.models import Licensee, User
from core.access import Actor
from core.tables.kinds import ExportKind, ExportRow


def _licensee_rows(actor: Actor, licensees: QuerySet[Licensee]) -> Iterator[ExportRow]:
    for licensee in licensees.iterator():
        yield {
            "licensee": licensee.name,
            "frn": licensee.frn,
            "services": "; ".join(licensee.services),
            "postal_address": licensee.postal_address,
            "phone": licensee.phone,
            "time_zone": licensee.time_zone,
        }


def _user_rows(actor: Actor, users: QuerySet[User]) -> Iterator[ExportRow]:
    for user in users.iterator():
        yield {
            "email": user.email,
            "name": user.name,
            "licensee": user.licensee.name,
            "role": user.role,
            "administrator": user.is_admin,
            "standing": user.standing,
            "last_sign_in": user.last_login,
        }


LICENSEES = ExportKind(
    "licensees",
    "Licensees",
    ("licensee", "frn", "services", "postal_address", "phone", "time_zone"),
    selectors.licensees,
    _licensee_rows,
)
PEOPLE = ExportKind(
    "people",
    "People",
    ("email", "name", "licensee", "role", "administrator", "standing", "last_sign_in"),
    selectors.users,
    _user_rows,
)
KINDS = (LICENSEES, PEOPLE)
