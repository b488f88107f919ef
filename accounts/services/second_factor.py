"""Codes from an authenticator app (TOTP), with recovery codes for a lost phone."""

import secrets
from base64 import b32encode
from dataclasses import dataclass
from datetime import timedelta

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils import timezone
from django_otp.plugins.otp_static.models import StaticDevice
from django_otp.plugins.otp_totp.models import TOTPDevice

from accounts.models import User
from core import audit, writes
from core.access import Actor, require_admin

RECOVERY_CODES = 10
TIME_TO_ENROL = timedelta(hours=1)
_RECOVERY_LETTERS = "abcdefghjkmnpqrstuvwxyz"


@dataclass(frozen=True)
class Enrolment:
    url: str  # what the QR code holds
    key: str  # the same secret, for typing in


def is_on(user: User) -> bool:
    return bool(TOTPDevice.objects.filter(user=user, confirmed=True).exists())


def recovery_codes_left(user: User) -> int:
    return int(StaticDevice.objects.filter(user=user, token_set__isnull=False).count())


@transaction.atomic
def enrolment(user: User) -> Enrolment:
    """The secret to give an app. It guards nothing until `turn_on` has seen one of its codes."""
    writes.lock(user)
    # A secret left on a screen long ago may have been seen by others.
    abandoned = timezone.now() - TIME_TO_ENROL
    TOTPDevice.objects.filter(user=user, confirmed=False, created_at__lt=abandoned).delete()
    device, _ = TOTPDevice.objects.get_or_create(user=user, confirmed=False)
    return Enrolment(device.config_url, b32encode(device.bin_key).decode())


@transaction.atomic
def turn_on(*, actor: User, code: str) -> list[str]:
    """Ends the user's other sessions, and returns the recovery codes."""
    user = writes.lock(actor)
    device = TOTPDevice.objects.filter(user=user, confirmed=False).first()
    if device is None or not device.verify_token(_plain(code)):
        raise ValidationError({"code": "That is not the app's present code. Try the next one."})
    device.confirmed = True
    device.save()
    _end_sessions(actor, user, "Turned on two-step sign-in")
    return _replace_recovery_codes(user)


@transaction.atomic
def renew_recovery_codes(*, actor: User) -> list[str]:
    user = writes.lock(actor)
    if not is_on(user):
        raise ValidationError("Two-step sign-in is off.")
    audit.record(audit.draft(actor, "user.second_factor", user, "Made new recovery codes"))
    return _replace_recovery_codes(user)


@transaction.atomic
def turn_off(*, actor: User) -> None:
    """Ends the user's other sessions. Call `passwords.confirm_password` first."""
    _remove(actor, actor)


@transaction.atomic
def reset(*, actor: Actor, user: User) -> None:
    """For a user who has lost both the app and the recovery codes."""
    require_admin(actor)
    if actor.pk == user.pk:
        raise ValidationError("Turn off your own from your profile, which asks for your password.")
    _remove(actor, user)


def check_code(user: User, code: str) -> None:
    """Each code works once, and each wrong one doubles the wait before the next try."""
    code = _plain(code)
    devices = (TOTPDevice if code.isdecimal() else StaticDevice).objects
    with transaction.atomic():
        device = devices.select_for_update().filter(user=user, confirmed=True).first()
        must_wait = device and not device.verify_is_allowed()[0]
        if device and device.verify_token(code):
            if not code.isdecimal():
                audit.record(audit.draft(user, "user.second_factor", user, "Used a recovery code"))
            return
    # Raised after the commit, which keeps the count of failures.
    raise ValidationError(
        "Wait a little before the next try: each wrong code doubles the wait."
        if must_wait
        else "That code is wrong, or has been used already."
    )


def _plain(code: str) -> str:
    return "".join(filter(str.isalnum, code)).lower()


def _remove(actor: Actor, user: User) -> None:
    user = writes.lock(user)
    if not is_on(user):
        raise ValidationError(f"{user} does not use two-step sign-in.")
    TOTPDevice.objects.filter(user=user).delete()
    StaticDevice.objects.filter(user=user).delete()
    _end_sessions(actor, user, "Turned off two-step sign-in")


def _end_sessions(actor: Actor, user: User, summary: str) -> None:
    changes = {"session_epoch": user.session_epoch + 1}
    writes.save(actor, user, changes, action="user.second_factor", summary=summary)


def _replace_recovery_codes(user: User) -> list[str]:
    StaticDevice.objects.filter(user=user).delete()
    device = StaticDevice.objects.create(user=user)
    codes = [
        "".join(secrets.choice(_RECOVERY_LETTERS) for _ in range(12)) for _ in range(RECOVERY_CODES)
    ]
    for code in codes:
        device.token_set.create(token=code)
    return [f"{code[:4]}-{code[4:8]}-{code[8:]}" for code in codes]
