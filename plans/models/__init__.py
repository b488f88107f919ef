from plans.models import checks, notices, plans

__all__ = ["checks", "notices", "plans"]
