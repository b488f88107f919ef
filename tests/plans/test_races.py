from concurrent.futures import ThreadPoolExecutor
from threading import Barrier

from django.db import connection

from core.models import Event
from notifications.models import Message
from plans import sweep
from plans.models.notices import NoticeSite
from tests.support.plans import TODAY, approve, fresh, make_holder, make_plan, on


def race(*jobs):
    start = Barrier(len(jobs))

    def run(job):
        start.wait()
        try:
            return job()
        finally:
            connection.close()

    with ThreadPoolExecutor(len(jobs)) as pool:
        return list(pool.map(run, jobs))


def test_racing_approvals_of_overlapping_plans_give_each_notice_once(transactional_db, alpine):
    with on(TODAY):
        make_holder()
        north, south = make_plan(alpine), make_plan(alpine, "Ridge south")
        race(
            lambda: approve(north, south),
            lambda: approve(south, north),
            lambda: approve(south),
            sweep.run,
        )
    assert sorted(NoticeSite.objects.values_list("plan", flat=True)) == [north.pk, south.pk]
    assert Message.objects.filter(notice=None).count() == 0
    assert Event.objects.filter(action="plan.approved").count() == 2
    assert {(plan.status, plan.unsent) for plan in map(fresh, (north, south))} == {("approved", 0)}


def test_racing_sweeps_raise_one_reminder(transactional_db, alpine, manager):
    with on(TODAY):
        make_holder()
        make_plan(alpine)
    with on("2026-10-25"):
        race(*[sweep.run] * 4)
    assert Message.objects.filter(kind="reminder").count() == 1
