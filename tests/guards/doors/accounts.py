from django_otp.plugins.otp_totp.models import TOTPDevice

from accounts.models import User
from accounts.services import second_factor
from tests.guards.doors.kinds import *
from tests.guards.texts import line, paragraph
from tests.guards.world import code_of
from tests.support.people import PASSWORD

NEW_PASSWORD = {"password": "a different long phrase", "again": "a different long phrase"}
CONFIRMED = {"current_password": PASSWORD}
LICENSEE = {"name": line("Gum"), "postal_address": paragraph("Office"), "services": ["WCS"]}
CONTACT = {"name": line("Night desk"), "email": "night@example.org"}
INVITEE = {"email": "new@example.org", "name": line("New"), "role": "staff"}
SETTINGS = {"border_km": 100, "newcomer_days": 20}
FIRST = {"licensee": "First", "service": "WCS", "time_zone": "America/Chicago", **INVITEE}


def _enrol(world, person):
    second_factor.enrolment(getattr(world, person, world.viewer))


def _code(world, person):
    return code_of(getattr(world, person, world.viewer))


def _use_two_steps(world, person):
    user = getattr(world, person, world.viewer)
    TOTPDevice.objects.create(user=user, confirmed=True)


def _no_administrator(world, person):
    User.objects.update(is_admin=False)


# fmt: off
ROWS = [
    write(PUBLIC, "sign-in sign-in:PUT", {"username": "colleague@example.org", "password": PASSWORD}, saves=False),
    write(PUBLIC, "sign-in-code sign-out:POST", saves=False),
    write(PUBLIC, "password-forgotten", {"email": "staff@example.org"}),
    write(PUBLIC, "invitation-link", NEW_PASSWORD, on="@invitation_link"),
    write(PUBLIC, "reset-link", NEW_PASSWORD, on="@reset_link"),
    write(PUBLIC, "first-start-link", FIRST | NEW_PASSWORD, on="@first_link", prepare=_no_administrator),

    read(ANY_USER, "api:user-me api:user-list api:token-list api-reference api:api-root"),
    read(PUBLIC, "api:schema"),
    write(ANY_USER, "profile api:user-me:PATCH", {"name": line("Renamed")}),
    write(ANY_USER, "password-change", CONFIRMED | NEW_PASSWORD),
    write(ANY_USER, "api:user-password", CONFIRMED | {"password": NEW_PASSWORD["password"]}),
    write(ANY_USER, "token-add api:token-list", {"name": line("Another")}),
    write(ANY_USER, "token-revoke:POST api:token-detail:DELETE", on="@{who}_token"),
    write(THE_STAFF_ALONE, "token-revoke:POST api:token-detail:DELETE", on="@staff_token"),
    write(ANY_USER, "two-step-on", {"code": _code, **CONFIRMED}, prepare=_enrol),
    write(ANY_USER, "two-step-off recovery-codes", CONFIRMED, prepare=_use_two_steps),

    read(ANY_MANAGER, "user-list"),
    read(OUR_ACCOUNTS, "user-detail api:user-detail api:user-history", "@colleague"),
    write(ANY_MANAGER, "user-add", INVITEE | {"licensee": "@alpine"}),
    write(KEEPING_MANAGER, "api:user-list", INVITEE | {"licensee": "@alpine"}),
    write(ADMINISTRATOR, "api:user-list", INVITEE | {"is_admin": True}),
    write(OUR_ACCOUNTS, "user-edit api:user-detail:PATCH", {"email": "colleague@example.org", "role": "viewer", "is_active": True}, on="@colleague"),
    write(OUR_LOST_PHONE, "api:user-detail:PATCH", {"is_admin": True}, on="@colleague"),
    write(OUR_ACCOUNTS, "user-password-link api:user-password-link", on="@colleague"),
    write(OUR_ACCOUNTS, "user-withdraw api:user-detail:DELETE", on="@invited"),
    write(OUR_LOST_PHONE, "user-two-step-reset api:user-reset-second-factor", on="@colleague"),

    read(ANY_USER, "licensee-list api:licensee-list api:licensee-contact-list"),
    read(ANY_USER, "licensee-detail api:licensee-detail api:licensee-history", "@alpine"),
    read(ANY_USER, "api:licensee-contact-detail", "@alpine_contact"),
    write(ANY_MANAGER, "licensee-add api:licensee-list", LICENSEE),
    write(KEEPING_MANAGER, "licensee-edit api:licensee-detail:PATCH", LICENSEE, on="@alpine"),
    write(ANY_MANAGER, "licensee-edit api:licensee-detail:PATCH", LICENSEE, on="@dogwood"),
    write(KEEPING_MANAGER, "licensee-policy api:licensee-detail:PATCH", {"voluntary_policy": True}, on="@alpine"),
    write(ADMINISTRATOR, "licensee-policy api:licensee-detail:PATCH", {"voluntary_policy": True}, on="@dogwood"),
    write(ANY_MANAGER, "licensee-remove api:licensee-detail:DELETE", on="@spare"),
    write(KEEPING_MANAGER, "licensee-contact-add", CONTACT, on="@alpine"),
    write(KEEPING_MANAGER, "api:licensee-contact-list", CONTACT | {"licensee": "@alpine"}),
    write(KEEPING_MANAGER, "licensee-contact-edit api:licensee-contact-detail:PATCH", CONTACT, on="@alpine_contact"),
    write(KEEPING_MANAGER, "licensee-contact-remove api:licensee-contact-detail:DELETE", on="@alpine_contact"),
    read(ANY_USER, "contacts-to-confirm"),
    write(ANY_MANAGER, "licensee-contact-confirm api:licensee-contact-confirm", on="@entered_contact"),

    read(ADMINISTRATOR, "api:settings-site"),
    write(ADMINISTRATOR, "site-settings api:settings-site:PATCH", SETTINGS),
]
