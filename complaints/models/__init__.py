from complaints.models import cases, costs, deadlines, trust, work

__all__ = ["cases", "costs", "deadlines", "trust", "work"]
