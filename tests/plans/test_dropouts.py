"""A recipient that leaves the list after approval holds the date until it is released."""

from datetime import date

import pytest
from django.core.exceptions import PermissionDenied, ValidationError

from core import events
from core.access import COMMAND_LINE
from core.tables import run_import
from dashboard.kinds import IMPORT_KINDS
from plans import sweep
from plans.services.attestations import attest_nobody
from plans.services.plans import change_plan
from plans.services.recipients import add_recipient, release_recipient, remove_recipient
from plans.services.starts import start_plan
from stations.services.areas import change_area
from tests.support.plans import (
    FAR_AWAY,
    approve,
    certificate,
    cleared_from,
    fresh,
    make_holder,
    make_plan,
    notify_sdars,
    on,
    today_lines,
)

pytestmark = pytest.mark.usefixtures("first_of_october")


def prairie(plan):
    return plan.recipients.get(holder__name="Prairie Schools")


def edit(actor, plan, **changes):
    change_area(actor=actor, area=prairie(plan).holder.areas.get(), **changes)
    events.run_pending()


def release(manager, plan):
    release_recipient(actor=manager, recipient=prairie(plan), reason="ULS shows it canceled.")
    attest_nobody(actor=manager, plan=plan, rule="27.58(e)", reason="It was the only one.")


@pytest.mark.parametrize(
    "change", [{"retired": True}, {"expires": date(2020, 1, 1)}, FAR_AWAY], ids=str
)
def test_a_rivals_edit_holds_the_date_until_our_manager_releases(
    cleared, staff, manager, neighbour, change
):
    with on("2026-10-05"):
        sweep.run()
        edit(neighbour, cleared, **change)
        assert cleared_from(cleared) == str(fresh(cleared).earliest_start) == "2026-10-31"
        assert today_lines(staff) == [("Prairie Schools has dropped out of Ridge north", "Review")]
        assert "It has not been released" in certificate(cleared)
        assert "Bayside Broadband last changed that record" in prairie(cleared).why_it_left
        for actor in (staff, neighbour):
            with pytest.raises(PermissionDenied):
                release_recipient(actor=actor, recipient=prairie(cleared), reason="Gone")

        release(manager, cleared)

        assert cleared_from(cleared) == "2026-10-06"
        assert today_lines(staff) == []
        assert "ULS shows it canceled." in certificate(cleared)


def test_an_import_holds_it_too(cleared, tmp_path):
    file = tmp_path / "areas.csv"
    file.write_text(
        "licensee,call_sign,service,latitude,longitude\n"
        "Prairie Schools,WPRAIRIE,EBS,41.14,-100.76\n"
    )
    run_import(IMPORT_KINDS["service-areas"], file, actor=COMMAND_LINE)
    events.run_pending()
    assert prairie(cleared).awaits_release
    assert cleared_from(cleared) == "2026-10-31"


def test_a_start_meanwhile_is_early(cleared, staff, neighbour):
    edit(neighbour, cleared, retired=True)
    with on("2026-10-05"), pytest.raises(ValidationError, match="no start before Oct 31"):
        start_plan(actor=staff, plan=cleared, started_on=date(2026, 10, 5))


@pytest.mark.parametrize("is_released", [False, True])
def test_a_restored_license_is_a_recipient_again(cleared, manager, neighbour, is_released):
    edit(neighbour, cleared, retired=True)
    if is_released:
        release(manager, cleared)
    edit(neighbour, cleared, retired=False)
    assert (prairie(cleared).awaits_release, prairie(cleared).is_removed) == (False, False)
    assert cleared_from(cleared) == "2026-10-31"
    assert ("ULS shows it canceled." in certificate(cleared)) == is_released


def test_a_license_that_ends_on_the_10th_frees_no_start_before_the_11th(alpine, staff, manager):
    holder = make_holder(email="")
    change_area(actor=COMMAND_LINE, area=holder.areas.get(), expires=date(2026, 10, 10))
    plan = make_plan(alpine)
    notify_sdars(plan)
    approve(plan)  # and the letter is never mailed

    with on("2026-10-12"):
        sweep.run()
        assert (fresh(plan).earliest_start, cleared_from(plan)) == (None, None)
        release(manager, plan)
        assert cleared_from(plan) == str(fresh(plan).earliest_start) == "2026-10-11"
        with pytest.raises(ValidationError, match="This start is early"):
            start_plan(actor=staff, plan=plan, started_on=date(2026, 10, 10))
        assert start_plan(actor=staff, plan=plan, started_on=date(2026, 10, 11)).flag == ""


def test_a_release_never_holds_longer_than_the_notice_did(cleared, manager, neighbour):
    with on("2026-11-20"):
        edit(neighbour, cleared, retired=True)
        release(manager, cleared)
        assert cleared_from(cleared) == "2026-10-31"


def test_a_removal_by_staff_after_approval_awaits_the_manager(cleared, staff, manager):
    remove_recipient(actor=staff, recipient=prairie(cleared), reason="They are far off.")
    assert cleared_from(cleared) == "2026-10-31"
    release(manager, cleared)
    assert cleared_from(cleared) == "2026-10-02"
    assert "They are far off." in certificate(cleared)


def test_our_own_edit_of_the_plan_drops_nobody_unseen(alpine, staff, smtp_server):
    make_holder(place=FAR_AWAY), make_holder("Near College")
    plan = make_plan(alpine, coverage_km=400.0)
    approve(plan)
    change_plan(actor=staff, plan=plan, coverage_km=1.0)
    assert prairie(plan).awaits_release


def test_staff_can_keep_one_that_dropped_out(cleared, staff, neighbour):
    edit(neighbour, cleared, retired=True)
    holder = prairie(cleared).holder
    add_recipient(actor=staff, plan=cleared, holder=holder, citation="27.58(e)", reason="Active.")
    with on("2026-10-05"):
        sweep.run()
    assert (today_lines(staff), cleared_from(cleared)) == ([], "2026-10-31")


def test_before_approval_a_recipient_simply_leaves(alpine, manager):
    make_holder()
    plan = make_plan(alpine)
    edit(manager, plan, retired=True)
    assert not plan.recipients.exists()
