from collections.abc import Callable, Sequence

from core.access import Actor, Role, has_role


def offered_to(role: Role, services: Sequence[str]) -> Callable[[Actor], bool]:
    """Offer an import to administrators, and to that role at a licensee in one of the services."""

    def is_offered(actor: Actor) -> bool:
        licensee = getattr(actor, "licensee", None)
        in_service = actor.is_admin or licensee is None or any(map(licensee.operates, services))
        return in_service and has_role(actor, role)

    return is_offered
