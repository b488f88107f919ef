from plans.models import checks, plans

__all__ = ["checks", "plans"]
