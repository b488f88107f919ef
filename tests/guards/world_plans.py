"""The world's plans, with their notices and site checks."""

from datetime import date

from django.core.files.uploadedfile import SimpleUploadedFile

from core.access import COMMAND_LINE, Agent
from core.audit import topic_of
from core.events import run_pending
from plans.links import NOTICE_LINK
from plans.models.notices import Notice
from plans.models.plans import Plan
from plans.selectors.checks import sections_of
from plans.services import evidence, recipients
from plans.services.answers import review_answer
from plans.services.attestations import attest_nobody, withdraw_attestation
from plans.services.checks import record_evidence
from plans.services.closures import add_closure
from plans.services.plans import cancel_plan
from plans.services.starts import start_plan
from stations.services.areas import add_area, add_holder
from tests.guards.texts import line, paragraph
from tests.guards.world_stations import PLACE
from tests.support.imap import reply_to
from tests.support.plans import TODAY, approve, make_plan, receive


def add(world, mail_server):
    world.closure = add_closure(actor=COMMAND_LINE, day=date(2026, 12, 24), name=line("Eve"))
    world.draft = plan(world, "draft")
    world.recipient = world.draft.recipients.get(holder=world.holder)
    _add_sent(world, mail_server)
    world.early = plan(world, "early", latitude=38.2)
    start_plan(actor=world.staff, plan=world.early, started_on=TODAY, reason=paragraph("zqflag"))
    # As when a bounce shows, afterwards, that a start was early.
    Plan.objects.filter(pk=world.early.pk).update(flag="It began too soon.", flag_reason="")
    _add_checked(world)
    _add_troubled(world)
    _add_doubts(world, mail_server)


def plan(world, name, **details):
    # A plan that goes on the air makes its transmitter and tower public.
    site = line(name if name in ("early", "troubled") else f"zqplan {name}")
    usual = {
        **PLACE,
        "transmitter_name": site,
        "tower_name": site,
        "emissions": line("zqplan"),
        "azimuth_pattern": paragraph("zqplan"),
        "elevation_pattern": paragraph("zqplan"),
    }
    return make_plan(world.alpine, line(f"zqplan {name}"), **usual | details)


def _add_sent(world, mail_server):
    world.plan = plan(world, "sent")
    why = {"actor": world.staff, "reason": paragraph("zqplan")}
    added = recipients.add_recipient(
        plan=world.plan, holder=world.far_holder, citation="27.58(e)", **why
    )
    recipients.remove_recipient(recipient=added, **why)
    notices = approve(world.plan, actor=world.manager)
    mail_server.deliver()
    run_pending()
    world.notice, world.letter = sorted(notices, key=lambda notice: notice.is_on_paper)
    world.concern = evidence.raise_concern(
        actor=Agent("Prairie"), notice=world.notice, by=line("zqplan"), text=paragraph("zqplan")
    )
    evidence.record_receipt(
        actor=world.staff, notice=world.notice, receipt_on=TODAY, receipt_evidence=why["reason"]
    )
    link = NOTICE_LINK.live(topic_of(world.notice)).get()
    world.notice_link = NOTICE_LINK.path(link).split("/")[-2]


def _add_checked(world):
    world.checked = plan(world, "checked", lower_mhz=2350.0, upper_mhz=2355.0)
    checks = (check for section in sections_of(world.checked) for check in section.checks)
    world.check = next(check.key for check in checks if "agreement" in check.accepts)
    world.evidence = record_evidence(
        actor=world.staff,
        plan=world.checked,
        check_key=world.check,
        kind="agreement",
        given_by=line("zqplan"),
        given_on=TODAY,
        note=paragraph("zqplan"),
        file=SimpleUploadedFile("=zqplan <i x='1'>.html", b"<html>zqplan"),
    )


def _add_troubled(world):
    """Its letter came back, its e-mail drew a concern, and it started all the same."""
    troubled, words = plan(world, "troubled", latitude=39.0), paragraph("zqplan")
    mail, letter = sorted(approve(troubled), key=lambda notice: notice.is_on_paper)
    by = {"actor": world.staff}
    evidence.record_posting(**by, notice=letter, posted_on=TODAY, tracking_number=line("zqplan"))
    evidence.record_undelivered(**by, notice=letter, reason=words)
    concern = evidence.raise_concern(actor=Agent("Prairie"), notice=mail, by="Robin", text=words)
    evidence.settle_concern(**by, concern=concern, outcome=words)
    world.troubled = start_plan(**by, plan=troubled, started_on=TODAY, reason=paragraph("zqflag"))


def _add_doubts(world, mail_server):
    """An unread reply, a dropout, an attestation, an undecided license and two cancellations."""
    why = {"actor": world.staff, "reason": paragraph("zqplan")}
    Notice.objects.filter(pk=world.notice.pk).update(address_entered_by=line("Rival"))
    read = receive(reply_to(world.notice.message)).pk
    review_answer(
        actor=world.staff,
        notice=world.notice,
        incoming_id=read,
        meaning="neither",
        note=why["reason"],
    )
    world.answer = receive(reply_to(world.notice.message, paragraph("zqplan")))
    world.canceled, world.told = plan(world, "canceled"), plan(world, "told")
    doubted = plan(world, "doubted")
    for notice in approve(world.canceled, world.told, doubted):
        if notice.is_on_paper:
            evidence.record_posting(actor=world.staff, notice=notice, posted_on=TODAY)
    cancel_plan(plan=world.canceled, **why)
    cancel_plan(plan=world.told, tell_recipients=True, **why)
    mail_server.deliver()
    leaving = doubted.recipients.get(holder=world.holder)
    world.dropout = recipients.remove_recipient(recipient=leaving, **why)
    world.lonely, attested = (plan(world, name, latitude=33.0) for name in ("lonely", "attested"))
    attest_nobody(actor=world.manager, plan=attested, rule="27.58(e)", reason=why["reason"])
    by_manager = why | {"actor": world.manager}
    withdraw_attestation(attested=attested.attestations.get(), **by_manager)
    attest_nobody(plan=attested, rule="27.58(e)", **by_manager)
    world.attestation = attested.attestations.last()
    recipients.remove_recipient(
        recipient=doubted.recipients.exclude(pk=leaving.pk).get(), **by_manager
    )
    holder = add_holder(actor=COMMAND_LINE, name=line("Unplaced"), email="fcc@unplaced.example")
    world.unplaced = add_area(actor=COMMAND_LINE, holder=holder, call_sign="WUNP", service="BRS")
    run_pending()
