from datetime import timedelta

import pytest
from django.utils import timezone


@pytest.fixture
def later(time_machine):
    """Stops the clock, and gives a function that moves it."""
    time_machine.move_to(timezone.now(), tick=False)
    return lambda **span: time_machine.shift(timedelta(**span))
