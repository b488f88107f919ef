"""Which app hears of which event. News travels up the layers only through this table."""

from complaints.handlers import cases, contacts, costs, deadlines, untold, work
from core.events import merge
from dashboard.imports import handlers as uploads
from plans import handlers as plans

HANDLERS = merge(
    cases.HANDLERS,
    work.HANDLERS,
    costs.HANDLERS,
    contacts.HANDLERS,
    untold.HANDLERS,
    deadlines.HANDLERS,
    plans.HANDLERS,
    uploads.HANDLERS,
)
