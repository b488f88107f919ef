"""Who reads the private side of a transmitter, and who may change a tower."""

from django.db.models import Exists, OuterRef, Q
from django.utils import timezone

from accounts.access import can_maintain
from accounts.models import Licensee, User
from core.access import Actor, Role, has_role
from stations.models.sites import Tower


def insider(actor: Actor, licensee: str = "licensee") -> Q:
    """Rows whose private side the actor reads: its own licensee's, and those that it keeps up."""
    if actor.is_admin:
        return Q(pk__isnull=False)
    own = Q(**{licensee: actor.licensee_id})
    if not has_role(actor, Role.MANAGER):
        return own
    return own | Q(~Exists(User.objects.filter(licensee=OuterRef(licensee))))


def seen_by(actor: Actor) -> Q:
    """Transmitters that have been on the air, and those whose private side the actor reads."""
    return Q(shared_from__lte=timezone.now()) | insider(actor)


def is_insider(actor: Actor, licensee: Licensee) -> bool:
    return actor.licensee_id == licensee.pk or can_maintain(actor, licensee)


def can_correct_tower(actor: Actor, tower: Tower) -> bool:
    """A tower is kept up by those who keep up a transmitter on it; an empty one by any staff."""
    if tower.merged_into_id or not has_role(actor, Role.STAFF):
        return False
    tenants = tower.transmitters.filter(seen_by(actor))
    return tenants.filter(insider(actor)).exists() or not tenants.exists()
