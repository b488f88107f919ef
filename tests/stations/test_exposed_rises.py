"""A write to one entry of a power history can make a rise of a later one."""

from datetime import date

import pytest

from stations import agenda
from stations.services import power
from tests.support.stations import make_transmitter


@pytest.fixture
def mill(alpine):
    return make_transmitter(alpine, power={"1999-03-15": 500, "2000-01-01": 1000})


@pytest.fixture
def cut(mill, staff):
    return record(staff, mill, date(2002, 1, 1), 800)


def record(actor, transmitter, day, watts):
    return power.record_power_change(
        actor=actor, transmitter=transmitter, effective_date=day, watts=watts
    )


def peak(transmitter):
    return transmitter.power_changes.get(watts=1000)


WRITES = {
    "removed": lambda actor, mill: power.remove_power_change(actor=actor, change=peak(mill)),
    "corrected": lambda actor, mill: power.correct_power_change(
        actor=actor, change=peak(mill), watts=799
    ),
    "recorded": lambda actor, mill: record(actor, mill, date(2001, 1, 1), 700),
}


@pytest.mark.parametrize("done", WRITES)
def test_a_cut_that_becomes_a_rise_is_flagged_with_the_cause(mill, cut, staff, done):
    WRITES[done](staff, mill)
    flagged = mill.power_changes.exclude(flag_reason="").get()
    assert flagged == cut
    assert "27.58(e)" in flagged.flag_reason
    assert flagged.flag_reason.endswith(f"was {done}.")
    assert [item.title for item in agenda.needs_attention(staff)] == [
        "MILL-A went ahead without a plan"
    ]


def test_an_entry_that_is_still_no_rise_is_not_flagged(mill, cut, staff):
    power.correct_power_change(actor=staff, change=peak(mill), watts=800)
    assert not mill.power_changes.exclude(flag_reason="").exists()


def test_imported_history_is_never_flagged(alpine, staff):
    steps = {"1999-03-15": 500, "2000-01-01": 1000, "2002-01-01": 800}
    mill = make_transmitter(alpine, power=steps)
    power.remove_power_change(actor=staff, change=peak(mill))
    assert not mill.power_changes.exclude(flag_reason="").exists()
