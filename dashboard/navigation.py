"""The menu, as the signed-in user may use it."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache
from itertools import chain
from typing import Any, NamedTuple

from django.http import HttpRequest
from django.urls import reverse

from accounts.models import User
from core.access import Role, has_role

MOBILE_SERVICES = ("WCS", "700MHz")
FOLDED = "More"  # seldom needed, so closed until one of its pages is open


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
        Entry("Licensees", "licensee-list"),
        Entry("Import", "import-list", role=Role.STAFF),
    ),
    FOLDED: (
        Entry("TV stations", "tv-station-list", services=("700MHz",)),
        Entry("Telemetry receivers", "telemetry-list", services=("WCS",)),
        Entry("Rules", "rule-list"),
        Entry("Trusted licensees", "trust-list"),
        Entry("People", "user-list", role=Role.MANAGER),
        Entry("Settings", "site-settings", admin_only=True),
        Entry("Mail setup", "mail-setup", admin_only=True),
        Entry("Health", "health", admin_only=True),
    ),
}


@cache
def _url(route: str) -> str:
    return reverse(route)


class Link(NamedTuple):
    label: str
    url: str
    is_current: bool


class Group(NamedTuple):
    heading: str
    links: list[Link]

    @property
    def is_folded(self) -> bool:
        return self.heading == FOLDED

    @property
    def is_current(self) -> bool:
        return any(link.is_current for link in self.links)


def navigation(request: HttpRequest) -> dict[str, Any]:
    """Functions, so that a page with no menu does not pay for one."""

    def links(entries: Iterable[Entry]) -> list[Link]:
        user = request.user
        if not isinstance(user, User):
            return []
        return [_link(entry, request.path) for entry in entries if entry.is_for(user)]

    def menu() -> list[Group]:
        return [Group(heading, links(entries)) for heading, entries in MENU.items()]

    def section() -> Link | None:
        everywhere = links([*chain(*MENU.values()), Entry("Your profile", "profile")])
        return next((link for link in everywhere if link.is_current), None)

    return {"menu": menu, "menu_section": section}


def _link(entry: Entry, path: str) -> Link:
    url = _url(entry.route)
    return Link(entry.label, url, path == url or (len(url) > 1 and path.startswith(url)))
