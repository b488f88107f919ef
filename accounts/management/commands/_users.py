from django.core.management.base import CommandError

from accounts.models import User
from accounts.selectors import find_user


def named_user(email: str) -> User:
    user = find_user(email)
    if user is None:
        raise CommandError(f"No user has the address {email}. Add one with: rfdocket adduser")
    return user
