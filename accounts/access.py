"""Who may change a licensee's records, and who may manage whom."""

from django.core.exceptions import PermissionDenied
from django.http import HttpRequest

from accounts.models import Licensee, User
from core.access import Actor, Role, has_role, require_role
from core.merged import require_unmerged


def user_of(request: HttpRequest) -> User:
    if not isinstance(request.user, User):
        raise PermissionDenied("Sign in first.")
    return request.user


def can_maintain(actor: Actor, licensee: Licensee, role: Role = Role.STAFF) -> bool:
    """Its own users keep a licensee's records, from `role` up. With no users, any manager does."""
    if licensee.merged_into_id:
        return False
    if actor.is_admin or actor.licensee_id == licensee.pk:
        return has_role(actor, role)
    return has_role(actor, Role.MANAGER) and not licensee.users.exists()


def require_maintainer(actor: Actor, licensee: Licensee, role: Role = Role.STAFF) -> None:
    if can_maintain(actor, licensee, role):
        return
    require_unmerged(licensee)
    if actor.licensee_id == licensee.pk:
        require_role(actor, role)
    if licensee.users.exists():
        raise PermissionDenied(f"{licensee} has its own users. Only they can change its records.")
    raise PermissionDenied(f"It takes a manager to change the records of {licensee}.")


def can_manage(actor: Actor, user: User) -> bool:
    """A manager has no say over an administrator, even one of the same licensee."""
    return actor.is_admin or (has_role(actor, Role.MANAGER, user.licensee_id) and not user.is_admin)


def require_manager_of(actor: Actor, user: User) -> None:
    require_role(actor, Role.MANAGER, user.licensee_id)
    if not can_manage(actor, user):
        raise PermissionDenied("Only an administrator can change an administrator's account.")
