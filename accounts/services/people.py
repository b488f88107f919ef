from typing import Any

from django.core.exceptions import PermissionDenied, ValidationError
from django.db import transaction

from accounts import handover, links, selectors
from accounts.access import require_manager_of
from accounts.models import Licensee, User
from accounts.services import passwords, tokens
from core import questions, writes
from core.access import Actor, Role, require_admin, require_role
from core.audit import topic_of
from rulebook.phrases import spell_count

PROFILE_FIELDS = ("name", "time_zone", "wants_digest")
_ACCESS_FIELDS = {"role", "is_admin", "is_active"}
# A new address would lead a password reset to whoever chose it.
_FOR_ADMINISTRATORS = {"email", "is_admin"}


@transaction.atomic
def invite(
    *,
    actor: Actor,
    licensee: Licensee,
    email: str,
    role: str = Role.STAFF,
    name: str = "",
    is_admin: bool = False,
    by_hand: bool = False,
) -> tuple[User, str]:
    """The new user, and the link to hand over if none was mailed."""
    require_role(actor, Role.MANAGER, licensee.pk)
    if is_admin:
        require_admin(actor)
    user = User(licensee=licensee, email=email, role=role, name=name, is_admin=is_admin)
    user.set_unusable_password()
    _end_links_if_first(licensee)
    writes.save(actor, user, action="user.added", summary=f"Invited {email}")
    return user, passwords.send_password_link(actor=actor, user=user, by_hand=by_hand)


@transaction.atomic
def change_user(*, actor: Actor, user: User, version: int | None = None, **asked: Any) -> User:
    """An account stays with its licensee for life, so that its history stays true.

    If they can no longer work on cases, their open ones go to `successor`, or with None to nobody.
    """
    is_chosen, successor = "successor" in asked, asked.pop("successor", None)
    require_manager_of(actor, user)
    user = writes.lock(user, version=version)
    require_manager_of(actor, user)
    changes = {name: value for name, value in asked.items() if value != getattr(user, name)}
    if not changes.keys() <= {"name", *_ACCESS_FIELDS, *_FOR_ADMINISTRATORS}:
        raise PermissionDenied("That cannot be changed here.")
    if changes.keys() & _FOR_ADMINISTRATORS:
        require_admin(actor)
    if actor.pk == user.pk and (own := changes.keys() & _ACCESS_FIELDS):
        refusal = "You cannot change your own access. Ask a colleague."
        raise ValidationError(dict.fromkeys(own, refusal))
    if changes.keys() & {"role", *_FOR_ADMINISTRATORS}:
        # A link that someone was handed for the old account must not open the new one.
        passwords.revoke_password_links(user)
    if changes.keys() & _ACCESS_FIELDS:
        passwords.revoke_links_handed_to(user)
    summary = f"Changed {user}"
    if changes.get("is_active") is False:
        summary = f"Deactivated {user}"
        changes["session_epoch"] = user.session_epoch + 1
        links.revoke_all(topic_of(user))
        for token in user.tokens.all():
            tokens.revoke_token(actor=actor, token=token)
    if changes.get("is_active"):
        _end_links_if_first(user.licensee)
    writes.save(actor, user, changes, action="user.changed", summary=summary)
    _hand_over(actor, user, successor, is_chosen)
    return user


def _hand_over(actor: Actor, user: User, successor: User | None, is_chosen: bool) -> None:
    if handover.can_work(user):
        if successor:
            questions.warn(f"{user} can still work on cases, so successor has no effect.")
        return
    if successor and not selectors.workers(user.licensee_id).filter(pk=successor.pk).exists():
        raise ValidationError({"successor": "Choose a colleague of theirs who can work on cases."})
    count = handover.caseload.hand_over(actor=actor, user=user, successor=successor)
    if count and not is_chosen:
        questions.ask(
            f"This leaves {spell_count(count, 'open case')} of {user} unassigned, since no "
            "successor was named."
        )


@transaction.atomic
def withdraw_invitation(*, actor: Actor, user: User) -> None:
    user = writes.lock(user)
    require_manager_of(actor, user)
    if not user.is_invited or user.tokens.exists():
        raise ValidationError(f"{user} has begun to use this account. Deactivate it instead.")
    links.revoke_all(topic_of(user))
    writes.delete(actor, user, action="user.removed", summary=f"Withdrew the invitation of {user}")


@transaction.atomic
def change_profile(*, actor: User, **changes: Any) -> User:
    if not changes.keys() <= set(PROFILE_FIELDS):
        raise PermissionDenied("That cannot be changed here.")
    user = writes.lock(actor)
    writes.save(actor, user, changes, action="user.changed", summary="Changed the profile")
    return user


def _end_links_if_first(licensee: Licensee) -> None:
    """A licensee that can sign in has no way to end the links that stood in for an account."""
    if not licensee.users.filter(is_active=True).exists():
        links.outdate_links_of(licensee)
