"""Every app's lines for Today and the digest."""

from accounts import agenda as accounts
from complaints.agenda import cases, contacts, costs, deadlines, trust, untold, work
from core.access import Actor
from core.agenda import Item
from dashboard import health
from notifications import agenda as mail
from plans import agenda as plans
from stations import agenda as stations

_SOURCES = [
    source.needs_attention
    for source in (
        work,
        health,
        plans,
        deadlines,
        untold,
        mail,
        cases,
        trust,
        costs,
        contacts,
        stations,
        accounts,
    )
]


def needs_attention(actor: Actor) -> list[Item]:
    """The most urgent first. Lines of one kind stay together, in their app's order."""
    lines = [line for source in _SOURCES for line in source(actor)]
    return sorted(lines, key=lambda line: (line.urgency, not line.comes_first))
