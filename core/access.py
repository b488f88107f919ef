"""Who is acting, and what their role lets them do."""

from dataclasses import dataclass
from typing import Protocol, cast

from django.core.exceptions import PermissionDenied
from django.db import models
from django.http import HttpRequest


class Role(models.TextChoices):
    """In rising order: each role may do all that the ones before it may."""

    VIEWER = "viewer", "Viewer"
    STAFF = "staff", "Staff"
    MANAGER = "manager", "Manager"


_RANK = {role: rank for rank, role in enumerate(Role.values)}


class Actor(Protocol):
    """A user, or something that acts without an account. `str()` names it in the audit trail."""

    @property
    def pk(self) -> int | None: ...
    @property
    def is_admin(self) -> bool: ...
    @property
    def licensee_id(self) -> int | None: ...
    @property
    def role(self) -> str: ...


@dataclass(frozen=True)
class Agent:
    """An actor with no account: the product itself, or the holder of a signed link."""

    name: str
    is_admin: bool = False
    licensee_id: int | None = None
    role: str = Role.VIEWER
    pk: None = None

    def __str__(self) -> str:
        return self.name


COMMAND_LINE = Agent("Command line", is_admin=True)
PRODUCT = Agent("RF Docket", is_admin=True)


def actor_of(request: HttpRequest) -> Actor:
    if not request.user.is_authenticated:
        raise PermissionDenied("Sign in first.")
    return cast(Actor, request.user)


def has_role(actor: Actor, role: Role, licensee_id: int | None = None) -> bool:
    """Whether the actor holds the role or a higher one, at that licensee if one is named."""
    if actor.is_admin:
        return True
    return licensee_id in (None, actor.licensee_id) and _RANK[actor.role] >= _RANK[role]


def require_role(actor: Actor, role: Role, licensee_id: int | None = None) -> None:
    if not has_role(actor, role):
        raise PermissionDenied(f"This needs the {role.label.lower()} role.")
    if not has_role(actor, role, licensee_id):
        raise PermissionDenied("Only the licensee that this belongs to can do that.")


def require_admin(actor: Actor) -> None:
    if not actor.is_admin:
        raise PermissionDenied("Only an administrator can do that.")
