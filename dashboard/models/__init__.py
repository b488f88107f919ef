from dashboard.models import calendar, imports

__all__ = ["calendar", "imports"]
