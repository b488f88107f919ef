"""Every app's lines for Today and the digest."""

from importlib import import_module
from importlib.util import find_spec

from core.access import Actor
from core.agenda import Item

_SOURCES = [
    import_module(name)
    for name in (
        "complaints.agenda.work",
        "dashboard.health",
        "plans.agenda",
        "complaints.agenda.deadlines",
        "notifications.agenda",
        "complaints.agenda.cases",
        "complaints.agenda.costs",
        "stations.agenda",
        "accounts.agenda",
    )
    if find_spec(name)
]


def needs_attention(actor: Actor) -> list[Item]:
    """The most urgent first. Lines of one kind stay together, in their app's order."""
    lines = [line for source in _SOURCES for line in source.needs_attention(actor)]
    return sorted(lines, key=lambda line: line.urgency)
