"""The world's cases: one at each step from which something can be done."""

from datetime import date
from decimal import Decimal

from django.core.files.uploadedfile import SimpleUploadedFile

from accounts.services.licensees import add_contact
from complaints.selectors import pending
from complaints.selectors.party_links import PARTY_LINK, live_links
from complaints.selectors.statements import Period
from complaints.services import agreements, costs, decisions, pending_answers, standings
from complaints.services.notes import add_note, strike_note
from complaints.services.payments import record_payment, reverse_payment
from complaints.services.sent_statements import send_statement
from complaints.services.targets import extend_target
from complaints.services.trust import decide_trust
from complaints.services.work import activities, attachments, closing, letters, remedies, shutdown
from complaints.services.work.voiding import strike_remedy
from core.access import COMMAND_LINE
from core.audit import topic_of
from core.events import run_pending
from tests.guards.texts import line, paragraph
from tests.guards.world_stations import put_on_air
from tests.support.cases import fresh, log_case

SPENT = date(2026, 9, 1)


def add(world):
    world.agreement = agreements.add_agreement(
        actor=world.manager,
        tower=world.tower,
        effective_from=date(1999, 1, 1),
        method="equal",
        note=paragraph("zqshared"),
    )
    world.case = log(world, world.tower, "zqshared", reference=line("zqshared"))
    world.determination = world.case.determination
    add_records(world, world.case, "zqshared")
    _add_money(world)
    _add_steps(world)
    _add_shutdowns(world)

    world.hidden_case = log(world, world.quarry, "zqundisclosed")
    put_on_air(world.elm, world.quarry)
    run_pending()
    spend(world, fresh(world.hidden_case), "zqundisclosed", world.alpine)

    world.fm_case = log(world, world.radio_hill, "zqcase", rule="73.318", received_date=SPENT)
    world.new_case = log(world, world.tank, "zqcase", received_date=SPENT)
    standings.invite_to_cover(actor=world.staff, case=world.new_case, licensee=world.fir)
    run_pending()
    for name, case, licensee in (
        ("party_link", world.case, world.dogwood),
        ("cover_link", world.new_case, world.fir),
    ):
        setattr(world, name, PARTY_LINK.path(live_links(case)[licensee.pk]).split("/")[-2])
    world.status_link = letters.status_url(world.fixed_case).split("/")[-2]
    _add_pending(world)
    decide_trust(actor=world.manager, receiver=world.alpine, licensee=world.elm, granted=True)
    # An address that has not had the determination yet.
    add_contact(actor=COMMAND_LINE, licensee=world.bayside, name="Late", email="late@b.example")


def log(world, tower, marker, **facts):
    """A receiver 200 m north of the tower."""
    case = log_case(
        world.alpine,
        world.staff,
        complainant=line(marker),
        email=f"{marker}@example.org",
        phone=line(marker),
        address=line(f"12 {marker} Road"),
        description=paragraph(marker),
        latitude=tower.latitude + 0.0018,
        longitude=tower.longitude,
        assignee=world.staff,
        **facts,
    )
    run_pending()
    return case


def spend(world, case, marker, paid_by):
    what = {"description": line(marker), "amount": Decimal(90), "spent_on": SPENT}
    return costs.record_cost(actor=world.staff, case=case, paid_by=paid_by, **what)


def add_records(world, case, marker):
    by = {"actor": world.staff, "case": case}
    add_note(**by, text=paragraph("zqnote"))
    world.note = add_note(**by, text=paragraph(marker), shared=True)
    slip = add_note(**by, text=paragraph("zqnote"))
    strike_note(actor=world.staff, note=slip, reason=paragraph("zqnote"))
    world.activity = activities.record_activity(**by, kind="call", text=paragraph(marker))
    mistake = activities.record_activity(**by, kind="attempt", text=paragraph(marker))
    activities.strike_activity(actor=world.staff, activity=mistake, reason=paragraph(marker))
    page = SimpleUploadedFile(f"=1+1 {marker} <i x='1'>.html", f"<html>{marker}".encode())
    (world.attachment,) = attachments.attach_files(**by, uploads=[page], caption=line(marker))
    world.target = case.targets.get(licensee=world.alpine, kind="repair")
    later = {"due_on": date(2026, 10, 25), "reason": paragraph("zqnote")}
    extend_target(actor=world.staff, target=world.target, **later)


def _add_money(world):
    world.cost = spend(world, world.case, "zqshared", world.alpine)
    world.outlay = spend(world, world.case, "zqshared", None)
    world.payment = record_payment(
        actor=world.staff,
        payer=world.bayside,
        payee=world.alpine,
        amount=Decimal(10),
        paid_on=SPENT,
        reference=line("zqshared"),
    )
    dispute = {"case": world.case, "answer": "disputed", "comment": paragraph("zqshared")}
    standings.answer_share(actor=COMMAND_LINE, licensee=world.dogwood, **dispute)
    standings.answer_share(actor=world.partner, licensee=world.bayside, **dispute)
    standings.reply_to_dispute(
        actor=world.staff, case=world.case, licensee=world.bayside, reply=paragraph("zqshared")
    )


def _add_pending(world):
    ours = {"licensee": world.alpine, "other": world.bayside}
    theirs = {"licensee": world.bayside, "other": world.alpine}
    words = {"comment": paragraph("zqshared")}
    paid = {"payer": world.bayside, "payee": world.alpine, "amount": Decimal(3), "paid_on": SPENT}
    record_payment(actor=world.partner, **paid)
    pending_answers.dispute_pending(actor=world.manager, **ours, **words)
    pending_answers.reply_to_disputes(actor=world.partner, **theirs, **words)
    pending_answers.dispute_pending(actor=world.partner, **theirs, **words)
    refund = {"payer": world.alpine, "payee": world.bayside, "amount": Decimal(2), "paid_on": SPENT}
    denied = record_payment(actor=world.staff, **refund)
    reverse_payment(actor=world.partner, payment=denied, reason=line("zqshared"))
    world.removed_cents, world.awaiting_cents = 200, 300
    send_statement(
        actor=world.staff,
        period=Period.between(licensee=world.alpine),
        addressee=line("zqshared"),
        email="accounts@b.example",
        how_to_pay=paragraph("zqshared"),
        **ours,
    )
    run_pending()
    change = pending.awaiting(world.dogwood.pk, world.alpine.pk).first()
    world.dogwood_change = f"{change.pk}:{int(change.amount * 100)}"
    link = pending.STATEMENT_LINK.live(topic_of(world.alpine), holder=topic_of(world.dogwood)).get()
    world.statement_link = pending.STATEMENT_LINK.path(link).split("/")[-2]


def _try(world, case, marker, result=None):
    words = {"actor": world.staff, "text": paragraph(marker)}
    remedy = remedies.try_remedy(case=case, kind="filter", **words)
    return remedies.record_result(remedy=remedy, result=result, **words) if result else remedy


def _add_steps(world):
    for name in ("tried_case", "failed_case", "fixed_case", "closed_case"):
        setattr(world, name, log(world, world.tower, "zqshared"))
    world.remedy = _try(world, world.tried_case, "zqshared")
    slip = _try(world, world.tried_case, "zqshared")
    strike_remedy(actor=world.staff, remedy=slip, reason=paragraph("zqshared"))
    _try(world, world.failed_case, "zqshared", "failed")
    _try(world, world.fixed_case, "zqshared", "worked")
    reason = {"actor": world.manager, "reason": paragraph("zqshared")}
    closing.close_case(case=world.closed_case, kind="withdrawn", **reason)
    payers = [world.alpine, world.bayside]
    decisions.overrule(case=world.tried_case, outcome="owed", licensees=payers, **reason)


def _add_shutdowns(world):
    def give_up(tower, **facts):
        case = log(world, tower, "zqcase", **facts)
        _try(world, case, "zqcase", "failed")
        reason = paragraph("zqcase")
        return case, shutdown.declare_remedies_failed(actor=world.staff, case=case, reason=reason)

    world.own_case, world.shutdown = give_up(world.own_tower)
    spend(world, world.own_case, "zqcase", world.alpine)
    world.asked_case, world.question = give_up(world.own_tower, received_date=date(2003, 1, 10))
    shutdown.decide_shutdown(
        actor=world.manager, shutdown=world.question, decision="stop", reason=paragraph("zqcase")
    )
    world.stopped_case, world.stop = give_up(world.stopped_tower)
    shutdown.record_stop(actor=world.staff, shutdown=world.stop, on=SPENT)
    _try(world, world.stopped_case, "zqcase", "worked")
