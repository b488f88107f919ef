from complaints.models import cases, costs, deadlines, work

__all__ = ["cases", "costs", "deadlines", "work"]
