"""Who may act on a case."""

from django.core.exceptions import PermissionDenied

from complaints.models.cases import Complaint
from complaints.privacy.veil import Veil
from complaints.privacy.wording import why_withheld
from complaints.selectors.cases import is_party
from complaints.selectors.trust import sees_details
from core.access import Actor, Role, has_role, require_role
from core.merged import require_unmerged


def require_party(actor: Actor, case: Complaint, role: Role = Role.STAFF) -> None:
    """Any licensee that sees a case may work on it."""
    require_reader(actor, case, role)
    require_unmerged(case)


def require_reader(actor: Actor, case: Complaint, role: Role = Role.STAFF) -> None:
    require_role(actor, role)
    sees_it = actor.is_admin or actor.licensee_id == case.licensee_id
    if not sees_it and not is_party(actor.licensee_id, case):
        raise PermissionDenied("Your licensee has no part in this case.")


def require_receiver(actor: Actor, case: Complaint, role: Role = Role.STAFF) -> None:
    """The facts decide who pays, so only the licensee that took them down changes them."""
    require_role(actor, role, case.licensee_id)
    require_unmerged(case)


def may_void(actor: Actor, case: Complaint, author_id: int) -> bool:
    """The receiver answers for the log, and one that lacks the details cannot reach the home."""
    if has_role(actor, Role.STAFF, author_id):
        return True
    return has_role(actor, Role.MANAGER, case.licensee_id) and not sees_details(author_id, case)


def require_voider(actor: Actor, case: Complaint, author_id: int) -> None:
    if not may_void(actor, case, author_id):
        require_role(actor, Role.STAFF, author_id)


def require_details(actor: Actor, case: Complaint) -> None:
    if Veil.of(actor).hides(case):
        raise PermissionDenied(why_withheld(case))


def acting_licensee_id(actor: Actor, case: Complaint) -> int:
    """Whose work this is. An administrator with no part in the case acts for its receiver."""
    if actor.licensee_id and (not actor.is_admin or is_party(actor.licensee_id, case)):
        return actor.licensee_id
    return case.licensee_id
