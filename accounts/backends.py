"""How a session becomes a user."""

from typing import Any

from django.contrib.auth.backends import ModelBackend
from django.http import HttpRequest

from accounts.models import User


class PasswordBackend(ModelBackend):
    def get_user(self, user_id: int) -> User | None:
        """With the licensee, which every page needs."""
        return User.objects.select_related("licensee").filter(pk=user_id, is_active=True).first()


def attempted_email(request: HttpRequest, credentials: dict[str, Any] | None) -> str:
    """The account that a lock-out counts against, however its address was typed."""
    given = credentials or {}
    return str(given.get("username") or given.get("email") or "").strip().lower()
