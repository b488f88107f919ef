from dataclasses import dataclass
from datetime import date

from django.conf import settings
from django.db.models import Exists, OuterRef, Q, QuerySet

from accounts.models import ApiToken, Contact, Licensee, User
from core.access import Actor, Role, has_role
from core.days import day_in
from core.merged import survivor_of
from core.text import name_key


@dataclass(frozen=True)
class Addressee:
    name: str
    email: str


def licensees(actor: Actor) -> QuerySet[Licensee]:
    """Licensees are shared facts: every user reads them all."""
    return licensees_ever(actor).filter(merged_into=None)


def licensees_ever(actor: Actor) -> QuerySet[Licensee]:
    """With those that were merged into others."""
    return Licensee.objects.annotate(has_users=_has_users("pk"))


def maintainable_licensees(actor: Actor) -> QuerySet[Licensee]:
    """Those for which `access.can_maintain` holds, as the choices of a form."""
    if actor.is_admin:
        return Licensee.objects.filter(merged_into=None)
    if not has_role(actor, Role.STAFF):
        return Licensee.objects.none()
    own = Q(pk=actor.licensee_id)
    return Licensee.objects.filter(
        own | ~_has_users("pk") if has_role(actor, Role.MANAGER) else own, merged_into=None
    )


def find_licensee(name: str) -> Licensee | None:
    """The licensee of that name, in any case or spacing, or the one that it was merged into."""
    key = name_key(name)
    named = Licensee.objects.filter(name_key=key).first() if key.isprintable() else None
    return survivor_of(named) if named else None


def contacts(actor: Actor) -> QuerySet[Contact]:
    return Contact.objects.select_related("licensee")


def unconfirmed_contacts() -> QuerySet[Contact]:
    """What a neighbour entered must not steer the mail of a licensee that can speak for itself."""
    return Contact.objects.filter(_has_users("licensee_id"), from_outside=True)


def case_addressees(licensee_id: int) -> list[Addressee]:
    """Who gets a licensee's mail about cases: its contacts, else its managers, else its staff."""
    people: list[Contact] | list[User] = (
        [one for one in _usable_contacts(licensee_id) if one.gets_case_mail and one.email]
        or list(managers(licensee_id))
        or list(colleagues(licensee_id).filter(role=Role.STAFF))
    )
    return list({one.email.lower(): Addressee(one.name, one.email) for one in people}.values())


def reply_address(licensee_id: int) -> str:
    """Where replies to a licensee's mail go. Nowhere special if our own mailbox is read."""
    if settings.IMAP_URL:
        return ""
    # A complainant's reply must not go to an address that only a third party vouches for.
    contacts = [c for c in _usable_contacts(licensee_id) if c.email and c.is_confirmed(licensee_id)]
    best = max(contacts, key=lambda one: (one.gets_case_mail, one.is_coordinator), default=None)
    staff = colleagues(licensee_id).filter(role=Role.STAFF)
    person = best or managers(licensee_id).first() or staff.first()
    return person.email if person else ""


def coordinator(licensee_id: int) -> Contact | None:
    return next((one for one in _usable_contacts(licensee_id) if one.is_coordinator), None)


def colleagues(licensee_id: int) -> QuerySet[User]:
    """A licensee's users who may sign in."""
    return User.objects.filter(licensee_id=licensee_id, is_active=True)


def workers(licensee_id: int) -> QuerySet[User]:
    """Those of them who can work on cases."""
    return colleagues(licensee_id).exclude(role=Role.VIEWER, is_admin=False)


def managers(licensee_id: int) -> QuerySet[User]:
    return colleagues(licensee_id).filter(Q(role=Role.MANAGER) | Q(is_admin=True))


def users(actor: Actor) -> QuerySet[User]:
    """Managers see their licensee's accounts; anyone else sees only their own."""
    rows = User.objects.select_related("licensee")
    if actor.is_admin:
        return rows
    if has_role(actor, Role.MANAGER):
        return rows.filter(licensee_id=actor.licensee_id or 0)
    return rows.filter(pk=actor.pk or 0)


def find_user(email: str) -> User | None:
    address = email.strip().lower()
    return User.objects.filter(email=address).first() if address.isprintable() else None


def tokens(actor: Actor) -> QuerySet[ApiToken]:
    """The actor's own tokens. Nobody lists another's."""
    return ApiToken.objects.filter(user_id=actor.pk or 0).order_by("-id")


def _has_users(licensee: str) -> Exists:
    return Exists(User.objects.filter(licensee_id=OuterRef(licensee)))


def _usable_contacts(licensee_id: int) -> list[Contact]:
    """Sifted here, since every letter asks and the subquery takes longer to build than to run."""
    listed = list(Contact.objects.filter(licensee_id=licensee_id))
    if not any(one.from_outside for one in listed):
        return listed
    unconfirmed = set(unconfirmed_contacts().filter(licensee_id=licensee_id))
    return [one for one in listed if one not in unconfirmed]


def today_of(actor: Actor) -> date:
    """Today at the actor's licensee. The command line has none, and takes the default zone."""
    if isinstance(actor, User):
        return actor.licensee.today
    licensee = Licensee.objects.filter(pk=actor.licensee_id or 0).first()
    return licensee.today if licensee else day_in(settings.TIME_ZONE)
