"""Every address that can be read: each route, each kind of download and each filter."""

import re
from functools import cache

from django.db.models import Model
from django.urls import resolve, reverse

from core.api.document import document
from core.tables.writers import FORMATS
from dashboard.kinds import EXPORT_KINDS, IMPORT_KINDS
from tests.guards.doors import DOORS
from tests.guards.doors.kinds import PUBLIC

READS = [door for door in DOORS if door.method == "GET" and not door.prepare]
# A signed link is its own permission, so those are looked at apart.
FOR_USERS = [door for door in READS if door.access is not PUBLIC]
_EXPORT_LINK = re.compile(r'href="([^"]*[?;]export=[^"]*)"')


@cache
def operations():
    """The schema's path for each route's name."""
    stand_ins = {"{ending}": "csv"}
    examples = (
        (re.sub(r"\{\w+\}", lambda part: stand_ins.get(part[0], "1"), path), path)
        for path in document()["paths"]
    )
    return {resolve(example).view_name: path for example, path in examples}


def parameters_of(visitor, door, person):
    """The names in the schema of an endpoint, or in the fields of a page."""
    if door.name in operations():
        described = document()["paths"][operations()[door.name]][door.method.lower()]
        return [one["name"] for one in described.get("parameters", ()) if one["in"] == "query"]
    page = visitor.ask(person, "GET", door.url(visitor.world, person)).content
    names = re.findall(rb'<(?:input|select|textarea)\b[^>]*? name="(\w+)"', page)
    return sorted({name.decode() for name in names} - {"csrfmiddlewaretoken"})


def for_each(records, door, world, person):
    """Its usual address, and that for each of the records that are of the kind it shows."""
    usual = getattr(world, door.on[1:], None)
    others = [
        record for record in records if isinstance(usual, Model) and type(record) is type(usual)
    ]
    return [door.url(world, person), *(door.url(world, person, [one.pk]) for one in others)]


def downloads():
    for name, kind in EXPORT_KINDS.items():
        for ending in FORMATS:
            if FORMATS[ending] in kind.formats:
                yield reverse("api:export-file", args=[name, ending])
    for name in IMPORT_KINDS:
        yield reverse("import-template", args=[name, "csv"])


def read_all(visitor, person, urls):
    """Each address and its answer, and then those of the exports that the pages link to."""
    waiting, seen = list(urls), set()
    for url in waiting:
        if url not in seen:
            seen.add(url)
            answer = visitor.ask(person, "GET", url)
            yield url, answer
            if answer.headers.get("Content-Type", "").startswith("text/html"):
                for link in _EXPORT_LINK.findall(answer.content.decode()):
                    path = url.partition("?")[0] if link.startswith("?") else ""
                    waiting.append(path + link.replace("&amp;", "&"))
