"""The menu, as the signed-in user may use it."""

from dataclasses import dataclass
from functools import cache
from typing import Any

from django.http import HttpRequest
from django.urls import reverse

from accounts.models import User
from core.access import Role, has_role

MOBILE_SERVICES = ("WCS", "700MHz")


@dataclass(frozen=True)
class Entry:
    label: str
    route: str
    role: Role = Role.VIEWER
    admin_only: bool = False
    services: tuple[str, ...] = ()  # shown to licensees in any of these; none means all

    def is_for(self, user: User) -> bool:
        if user.is_admin and self.admin_only:
            return True
        in_service = not self.services or any(map(user.licensee.operates, self.services))
        return in_service and not self.admin_only and has_role(user, self.role)


MENU = {
    "Work": (
        Entry("Today", "today"),
        Entry("Cases", "complaint-list"),
        Entry("Plans", "plan-list", services=MOBILE_SERVICES),
        Entry("Calendar", "calendar"),
        Entry("Statements", "statement-list"),
        Entry("Mail", "message-list"),
    ),
    "Records": (
        Entry("Towers", "tower-list"),
        Entry("Transmitters", "transmitter-list"),
        Entry("Service areas", "area-list", services=("WCS",)),
        Entry("TV stations", "tv-station-list", services=MOBILE_SERVICES),
        Entry("Telemetry sites", "telemetry-list", services=("WCS",)),
        Entry("Licensees", "licensee-list"),
        Entry("Import", "import-list", role=Role.STAFF),
    ),
    "Manage": (
        Entry("Rules", "rule-list"),
        Entry("People", "user-list", role=Role.MANAGER),
        Entry("Settings", "site-settings", admin_only=True),
    ),
}


@cache
def _url(route: str) -> str:
    return reverse(route)


def navigation(request: HttpRequest) -> dict[str, Any]:
    def sections() -> list[tuple[str, list[tuple[str, str, bool]]]]:
        user = request.user
        if not isinstance(user, User):
            return []
        return [
            (heading, [_link(entry, request.path) for entry in entries if entry.is_for(user)])
            for heading, entries in MENU.items()
        ]

    return {"menu": sections}


def _link(entry: Entry, path: str) -> tuple[str, str, bool]:
    url = _url(entry.route)
    return entry.label, url, path == url or (len(url) > 1 and path.startswith(url))
