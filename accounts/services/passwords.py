"""Choosing a password: by invitation, by reset, or by knowing the old one."""

from datetime import timedelta
from typing import Any

from django.conf import settings
from django.contrib.auth import password_validation
from django.core.exceptions import PermissionDenied, ValidationError
from django.db import transaction

from accounts import links, selectors
from accounts.access import require_manager_of
from accounts.models import Link, User
from accounts.rates import Rate
from core import audit, writes
from core.access import Actor, Agent
from core.audit import topic_of
from notifications.services import queue_message, render_text

INVITATION = links.Purpose(
    "invitation",
    "invitation-link",
    timedelta(days=7),
    "If you have not chosen a password yet, ask your manager for a new invitation.",
    offers_sign_in=True,
)
RESET = links.Purpose(
    "password-reset",
    "reset-link",
    timedelta(hours=4),
    "You can ask for a new one from the sign-in page.",
    offers_sign_in=True,
)
RESET_MAILS = Rate("reset mails to an account", 3, timedelta(hours=1))
PASSWORD_CHECKS = Rate("checks of a user's own password", 10, timedelta(minutes=15))
_VISITOR = Agent("Someone at the sign-in page")


@transaction.atomic
def send_password_link(*, actor: Actor, user: User, by_hand: bool = False) -> str:
    """Mail the user a new link. With no mail server, or `by_hand`, return it to be handed over.

    Whoever holds the link can enter the account, so a manager is shown only an invitation's.
    """
    user = writes.lock(user)
    require_manager_of(actor, user)
    if not user.is_active:
        raise ValidationError(f"{user} is deactivated. Let them sign in again first.")
    by_hand = by_hand or not settings.EMAIL_URL
    if by_hand and not (user.is_invited or actor.is_admin):
        raise PermissionDenied(
            "No mail server is set, so only an administrator can make a link for this account."
        )
    revoke_password_links(user)
    return _issue(actor, user, INVITATION if user.is_invited else RESET, by_hand)


@transaction.atomic
def request_reset(*, email: str) -> None:
    """Says nothing of whether the address has an account, and ends no link already sent."""
    user = selectors.find_user(email)
    if settings.EMAIL_URL and user and user.is_active and RESET_MAILS.take(user.pk):
        _issue(_VISITOR, user, RESET, by_hand=False)


@transaction.atomic
def set_password_by_link(*, link: Link, password: str) -> User:
    user = writes.lock(User(pk=link.topic_id))
    if not user.is_active or not links.use_up(link):
        raise ValidationError("This link has been used or withdrawn. Ask for a new one.")
    return change_password(actor=user, password=password)


@transaction.atomic
def change_password(*, actor: User, password: str) -> User:
    """Ends the user's other sessions. Call `confirm_password` first."""
    user = writes.lock(actor)
    summary = "Chose a password" if user.is_invited else "Changed the password"
    set_password(user, password)
    writes.save(user, user, {"password": user.password}, action="user.password", summary=summary)
    revoke_password_links(user)
    return user


def set_password(user: User, password: str) -> None:
    try:
        password_validation.validate_password(password, user)
    except ValidationError as refusal:
        raise ValidationError({"password": refusal.messages}) from refusal
    user.set_password(password)


def confirm_password(user: User, password: str) -> None:
    """Call outside the transaction of the change, whose rollback would uncount the try."""
    if not PASSWORD_CHECKS.take(user.pk):
        raise ValidationError("There have been too many tries. Wait 15 minutes.")
    if not user.check_password(password):
        raise ValidationError("That is not your present password.")


def revoke_password_links(user: User) -> None:
    for purpose in (INVITATION, RESET):
        purpose.revoke(topic_of(user))


def revoke_links_handed_to(user: User) -> None:
    """They open other people's accounts, so they must not outlast the holder's own access."""
    handed = Link.objects.filter(purpose__in=[INVITATION.name, RESET.name], holder=topic_of(user))
    for link in handed:
        links.use_up(link)


def _issue(actor: Actor, user: User, purpose: links.Purpose, by_hand: bool) -> str:
    link = purpose.issue(topic_of(user), holder=f"user:{actor.pk}" if by_hand and actor.pk else "")
    how = "to be handed over" if by_hand else "sent by e-mail"
    audit.record(audit.draft(actor, "user.link", user, f"Made a link to set the password, {how}"))
    if by_hand:
        return purpose.url(link)
    is_invitation = purpose is INVITATION
    context: dict[str, Any] = {"user": user, "actor": actor, "url": purpose.url(link)}
    queue_message(
        key=f"{purpose.name}:{link.pk}",
        kind=purpose.name,
        to=user.email,
        to_name=user.name,
        subject=f"Join {user.licensee} on RF Docket"
        if is_invitation
        else "Reset your RF Docket password",
        body=render_text(f"accounts/mail/{purpose.name}.txt", context),
        topic=topic_of(user),
        licensee_id=user.licensee_id,
        secret=True,
    )
    return ""
