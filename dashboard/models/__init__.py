from dashboard.models import calendar, health, imports

__all__ = ["calendar", "health", "imports"]
