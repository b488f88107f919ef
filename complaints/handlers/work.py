from core.events import Handler

HANDLERS: dict[str, Handler] = {}
