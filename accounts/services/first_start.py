"""The first administrator. Whoever can read the server's output gets the link that makes one."""

from datetime import timedelta

from django.core.exceptions import ValidationError
from django.db import transaction

from accounts import links, selectors
from accounts.models import Link, User
from accounts.services import licensees, passwords
from core import writes
from core.access import Agent, Role

FIRST_START = links.Purpose(
    "first-start",
    "first-start-link",
    timedelta(days=1),
    "If RF Docket has no administrator yet, start it again and it prints a new link.",
    offers_sign_in=True,
)
_TOPIC = "install:1"
_INSTALLER = Agent("First start", is_admin=True)


def is_set_up() -> bool:
    return User.objects.filter(is_admin=True).exists()


def first_start_url() -> str:
    """The link to print at start, or nothing once there is an administrator."""
    return "" if is_set_up() else FIRST_START.url(FIRST_START.renew(_TOPIC))


@transaction.atomic
def set_up(
    *, link: Link, name: str, email: str, password: str, licensee: str, service: str, time_zone: str
) -> User:
    if not links.use_up(link) or is_set_up():
        raise ValidationError("RF Docket already has an administrator. Sign in instead.")
    FIRST_START.revoke(_TOPIC)
    # An import may have run before anyone opened the link.
    if own := selectors.find_licensee(licensee):
        services = [*own.services, service]
        own = licensees.change_licensee(
            actor=_INSTALLER, licensee=own, services=services, time_zone=time_zone
        )
    else:
        own = licensees.add_licensee(
            actor=_INSTALLER, name=licensee, services=[service], time_zone=time_zone
        )
    user = User(name=name, email=email, licensee=own, role=Role.MANAGER, is_admin=True)
    passwords.set_password(user, password)
    writes.save(_INSTALLER, user, action="user.added", summary="Made the first administrator")
    return user
