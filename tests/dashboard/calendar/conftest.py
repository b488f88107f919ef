from tests.support.deadlines import case, clock

__all__ = ["case", "clock"]
