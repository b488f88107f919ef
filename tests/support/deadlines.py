"""A case received on Monday 2026-10-26 in New York, a week before the clocks go back."""

from datetime import date, datetime
from zoneinfo import ZoneInfo

import pytest
import time_machine

from core import events
from tests.support.cases import log_case
from tests.support.stations import make_transmitter

NEW_YORK = ZoneInfo("America/New_York")
RECEIVED = date(2026, 10, 26)


def local(text):
    """As a timestamp, since travelling to an aware time would change the process's zone too."""
    moment = datetime.fromisoformat(text)
    return (moment if moment.tzinfo else moment.replace(tzinfo=NEW_YORK)).timestamp()


@pytest.fixture
def clock():
    with time_machine.travel(local("2026-10-26 10:00")) as traveller:
        yield lambda text: traveller.move_to(local(text))


def adopt_policy(licensee):
    """With a transmitter whose window is open, so that the licensee covers today's complaints."""
    licensee.voluntary_policy, licensee.time_zone = True, NEW_YORK.key
    licensee.save()
    return make_transmitter(licensee, f"MILL-{licensee.name[0]}", power={"2025-11-20": 1000})


def log_and_follow(licensee, **facts):
    case = log_case(licensee, **{"received_date": RECEIVED, "email": "", **facts})
    events.run_pending()
    return case


@pytest.fixture
def case(clock, alpine):
    adopt_policy(alpine)
    return log_and_follow(alpine)


def targets_of(case, licensee=None):
    events.run_pending()
    own = case.targets.filter(licensee=licensee or case.licensee)
    return {target.kind: target for target in own}
