from plans.models import checks, decisions, notices, plans

__all__ = ["checks", "decisions", "notices", "plans"]
