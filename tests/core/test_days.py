from datetime import date

import pytest
from django.utils import timezone

from core.days import day_in, earliest_today, latest_today, today_by_column
from stations.models.sites import Tower


def test_the_suite_runs_when_utc_and_the_towers_disagree():
    assert day_in("UTC") == date(2026, 12, 9)
    assert day_in("America/New_York") == day_in("America/Chicago") == date(2026, 12, 8)


@pytest.mark.servers
def test_the_processes_that_tests_start_keep_the_same_clock(new_install):
    code = "from core.days import day_in; print(day_in('UTC'), day_in('America/Chicago'))"
    assert new_install().python(code).split() == ["2026-12-09", "2026-12-08"]


@pytest.mark.parametrize("hour", range(24))
def test_a_query_gives_each_tower_its_own_day(db, time_machine, hour):
    time_machine.move_to(f"2026-03-08 {hour:02}:07 +0000")
    zones = ("Pacific/Guam", "America/New_York", "America/Adak", "Pacific/Pago_Pago")
    Tower.objects.bulk_create(
        Tower(name=zone, name_key=zone, latitude=0, longitude=0, time_zone=zone) for zone in zones
    )
    with timezone.override("Asia/Tokyo"):
        for tower in Tower.objects.annotate(day=today_by_column("time_zone")):
            assert earliest_today() <= tower.day == tower.today <= latest_today()
