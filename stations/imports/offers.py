from collections.abc import Callable

from core.access import Actor, Role, has_role


def to_managers_in(*services: str) -> Callable[[Actor], bool]:
    """Offer an import to administrators, and to managers whose licensee is in such a service."""

    def is_offered(actor: Actor) -> bool:
        licensee = getattr(actor, "licensee", None)
        in_service = actor.is_admin or licensee is None or any(map(licensee.operates, services))
        return in_service and has_role(actor, Role.MANAGER)

    return is_offered
