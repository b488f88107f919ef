from django.core.exceptions import PermissionDenied
from django.db.models import QuerySet

from accounts.models import User
from core.access import Actor, Agent, Role, has_role, require_role
from core.tables import Column, ImportKind
from dashboard.kinds import IMPORT_KINDS
from dashboard.models.imports import Upload


def uploads(actor: Actor) -> QuerySet[Upload]:
    """An actor's own. Not even an administrator sees another's: none of it is a record yet."""
    return Upload.objects.filter(user_id=actor.pk or 0).order_by("-id")


def import_kinds(actor: Actor) -> list[ImportKind]:
    if not has_role(actor, Role.STAFF):
        return []
    return [kind for kind in IMPORT_KINDS.values() if not kind.allowed or kind.allowed(actor)]


def own_kinds(actor: Actor) -> list[ImportKind]:
    """An administrator may import for any licensee. These are the kinds that suit their own."""
    if not (actor.is_admin and isinstance(actor, User)):
        return import_kinds(actor)
    suitable = import_kinds(User(licensee=actor.licensee, role=Role.MANAGER))
    of_any_manager = import_kinds(Agent("A manager in every service", role=Role.MANAGER))
    return [kind for kind in import_kinds(actor) if kind in suitable or kind not in of_any_manager]


def allowed_kind(actor: Actor, name: str) -> ImportKind:
    require_role(actor, Role.STAFF)
    for kind in import_kinds(actor):
        if kind.name == name:
            return kind
    raise PermissionDenied("You cannot import this kind of file. Ask a manager or administrator.")


def offered_columns(actor: Actor, kind: ImportKind) -> list[Column]:
    return [column for column in kind.columns if not column.offered or column.offered(actor)]
