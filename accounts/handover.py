"""The open cases of someone who can no longer work on them.

Cases belong to a higher app, which sets `caseload` when Django starts.
"""

from typing import Protocol

from accounts.models import User
from core.access import Actor, Role, has_role


class Caseload(Protocol):
    def count_open(self, user: User) -> int: ...

    def hand_over(self, *, actor: Actor, user: User, successor: User | None) -> int:
        """Returns how many cases it moved."""


caseload: Caseload


def can_work(user: User) -> bool:
    return user.is_active and has_role(user, Role.STAFF)
