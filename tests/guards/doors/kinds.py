"""The kinds of access, and the shorthand in which the table of routes is written.

A route's name may end in its method, as in `api:tower-detail:PATCH`. Otherwise a write is a POST,
and on a page also the GET that draws its form. `on` gives the arguments of the address. There, and
in a body, `@case` is the id of `world.case`, and `@{who}_token` depends on who is asking.
"""

from dataclasses import dataclass, field

from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from tests.guards.texts import paragraph

# The outsider and the partner are managers elsewhere. The partner shares Alpine's tower and case.
PEOPLE = ("anonymous", "outsider", "partner", "viewer", "staff", "manager", "administrator")


def who(answers):
    return dict(zip(PEOPLE, answers.split(), strict=True))


# fmt: off
#                       anon. outs. partn. viewer staff manager admin.
PUBLIC           = who("yes   yes   yes    yes    yes   yes     yes")
ANY_USER         = who("login yes   yes    yes    yes   yes     yes")
ANY_STAFF        = who("login yes   yes    403    yes   yes     yes")
ANY_MANAGER      = who("login yes   yes    403    403   yes     yes")
ADMINISTRATOR    = who("login 403   403    403    403   403     yes")
NOBODY           = who("404   404   404    404    404   404     404")
# Records that everyone reads and Alpine keeps.
KEEPING_STAFF    = who("login 403   403    403    yes   yes     yes")
KEEPING_MANAGER  = who("login 403   403    403    403   yes     yes")
TENANT_STAFF     = who("login 403   yes    403    yes   yes     yes")
TENANT_MANAGER   = who("login 403   yes    403    403   yes     yes")
# What is private to Alpine.
OUR_USERS        = who("login 404   404    yes    yes   yes     yes")
OUR_STAFF        = who("login 404   404    403    yes   yes     yes")
OUR_MANAGER      = who("login 404   404    403    403   yes     yes")
OUR_ACCOUNTS     = who("login 404   404    404    404   yes     yes")
OUR_LOST_PHONE   = who("login 404   404    404    404   403     yes")
THE_STAFF_ALONE  = who("login 404   404    404    yes   404     404")
UNMATCHED_MAIL   = who("login 404   404    404    404   404     yes")
# What Alpine shares with its partner.
PARTY_USERS      = who("login 404   yes    yes    yes   yes     yes")
PARTY_STAFF      = who("login 404   yes    403    yes   yes     yes")
PARTY_MANAGER    = who("login 404   yes    403    403   yes     yes")
RECEIVER_STAFF   = who("login 404   403    403    yes   yes     yes")
RECEIVER_MANAGER = who("login 404   403    403    403   yes     yes")
# fmt: on

FILE = object()
REASON = {"reason": paragraph("Because")}
DAY = "2026-10-01"


@dataclass(frozen=True)
class Door:
    name: str
    method: str
    access: dict
    on: str = ""
    query: str = ""
    body: dict = field(default_factory=dict)
    saves: bool = False
    unaudited: str = ""  # the reason why it leaves no audit event
    prepare: object = None  # called with the world and who is asking, before the request

    def __str__(self):
        return f"{self.method} {self.name} {self.on}".strip()

    @property
    def insider(self):
        """The most trusted of those whom it lets in."""
        let_in = (person for person in reversed(PEOPLE) if self.access[person] == "yes")
        return next(let_in, "administrator")

    def args(self, world, person):
        return [_fill(word, world, person) for word in self.on.split()]

    def url(self, world, person, args=None):
        path = reverse(self.name, args=args or self.args(world, person))
        name, _, value = self.query.partition("=")
        return f"{path}?{name}={_fill(value, world, person)}" if name else path

    def data(self, world, person):
        return None if self.method == "GET" else _fill(self.body, world, person)


def read(access, names, on="", query=""):
    return [Door(name, "GET", access, on, query) for name in names.split()]


def write(access, names, body=None, *, on="", query="", saves=True, **others):
    doors = []
    for each in names.split():
        name, _, method = each.rpartition(":")
        if not method.isupper():
            name, method = each, "POST"
            if not name.startswith("api:"):
                doors.append(Door(name, "GET", access, on, query, **others))
        doors.append(Door(name, method, access, on, query, body or {}, saves, **others))
    return doors


def _fill(value, world, person):
    if isinstance(value, dict):
        return {name: _fill(each, world, person) for name, each in value.items()}
    if isinstance(value, list):
        return [_fill(each, world, person) for each in value]
    if value is FILE:
        return SimpleUploadedFile("=1+1 <i x='1'>.csv", b"licensee\nAlpine\n")
    if callable(value):
        return value(world, person)
    if isinstance(value, str) and value.startswith("@"):
        record = getattr(world, value[1:].format(who="viewer" if person == "anonymous" else person))
        return getattr(record, "pk", record)
    return value
