from complaints.models import cases, costs, deadlines, pending, trust, work

__all__ = ["cases", "costs", "deadlines", "pending", "trust", "work"]
