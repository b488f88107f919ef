"""The case file as one PDF. It holds what the user who asks for it may see, and no more."""

from django.db.models import QuerySet
from django.template.defaultfilters import filesizeformat
from django.utils import timezone

from complaints.casefile.determinations import write_determinations
from complaints.casefile.money import write_costs
from complaints.casefile.paper import day, lines, moment, on_letterhead
from complaints.models.cases import Complaint
from complaints.models.work import Activity, Remedy, ShutdownState
from complaints.privacy.veil import shown
from complaints.privacy.wording import why_withheld
from complaints.selectors import shutdowns
from complaints.selectors.cases import history_of, notes_of
from complaints.selectors.next_steps import situation
from complaints.selectors.work import Work
from core.access import Actor
from core.audit import topic_of
from core.history import as_sentence, changes_of
from core.pdf import Document
from core.templatetags.figures import distance, position
from notifications.joined import Mention, mentions
from notifications.models import NEEDS_READING, Mail, Message
from notifications.selectors import messages, with_evidence


def mail_of(actor: Actor, case: Complaint) -> QuerySet[Message]:
    return with_evidence(messages(actor, topic_of(case)).filter(secret=False).order_by("id"))


def case_file_pdf(actor: Actor, case: Complaint) -> bytes:
    work, mail = Work(case), list(mail_of(actor, case))
    document = on_letterhead(f"Case file {case.reference}", case.licensee)
    document.title(
        f"Case file {case.reference}", f"Interference complaint under 47 CFR {case.rule}"
    )
    _write_complaint(document, work)
    write_determinations(document, case)
    _write_work(document, work)
    _write_shutdowns(document, work)
    write_costs(document, actor, case)
    _write_notes(document, actor, case)
    _write_attachments(document, work)
    _write_mail(document, mail, mentions(actor, topic_of(case)))
    _write_history(document, actor, case)
    document.note(
        f"Prepared by {actor} on {moment(timezone.now())}, from the records that they may see. "
        "RF Docket applies its own readings of the rule, and gives no legal advice."
    )
    _write_mail_in_full(document, mail)
    return document.render()


def _write_complaint(document: Document, work: Work) -> None:
    case = work.case
    doubt = f", give or take {distance(case.uncertainty_m)}" if case.uncertainty_m else ""
    place = "" if case.erased_at or case.veil else position(case.latitude, case.longitude) + doubt
    if case.veil:
        document.note(why_withheld(case))
    document.facts(
        [
            (
                "Status",
                f"Open: {case.get_step_display().lower()}" if case.is_open else situation(work),
            ),
            ("Received", f"{day(case.received_date)}, by {case.licensee}"),
            ("Complainant", lines(case.complainant, case.address, case.phone, case.email)),
            ("Details erased", moment(case.erased_at)),
            ("Position", place),
            ("Equipment installed", day(case.installed_date)),
            ("Exclusion", work.case.law.exclusions.get(case.exclusion)),
            ("What is wrong", case.description),
            ("Offending transmitter", case.offending_transmitter),
            ("Assigned to", case.assignee),
            ("Flagged for review", case.review_cause),
        ]
    )


def _write_work(document: Document, work: Work) -> None:
    document.heading("What was done")
    if standing := [entry for entry in work.entries if not entry.struck_because]:
        _write_entries(document, standing)
    else:
        document.paragraph("No work has been recorded.")
    if voided := [entry for entry in work.entries if entry.struck_because]:
        document.heading("Entries that were voided as mistakes")
        _write_entries(document, voided)


def _write_entries(document: Document, entries: list[Activity | Remedy]) -> None:
    document.table(
        ("Date", "What", "Details", "Recorded by"),
        (
            (
                day(entry.on),
                entry,
                _details(entry),
                lines(entry.author_name, moment(entry.recorded_at)),
            )
            for entry in entries
        ),
        widths=(1.6, 2.3, 4.3, 2.9),
    )


def _details(entry: Activity | Remedy) -> str:
    if entry.struck_because:
        return lines(entry.text, f"Voided: {entry.struck_because}")
    if isinstance(entry, Activity):
        return entry.text
    known = f", {day(entry.result_on)}" if entry.result_on else ""
    result = f"Result: {entry.get_result_display().lower()}{known}."
    return lines(entry.text, result, entry.result_text)


def _write_shutdowns(document: Document, work: Work) -> None:
    rows = [row for row in work.shutdowns if row.state != ShutdownState.VOID]
    if rows:
        document.heading(", ".join(filter(None, ["Shutdown", work.case.law.shutdown_citation])))
    for row in rows:
        decision = f"{row.get_decision_display()} ({row.decided_by}, {day(row.decided_on)})"
        document.paragraph(shutdowns.headline(row), bold=True)
        document.facts(
            [
                ("Remedies failed", lines(f"{day(row.on)} ({row.author_name})", row.reason)),
                ("Grounds", shutdowns.grounds(row)),
                ("Decision", lines(decision, row.decision_reason) if row.decision else ""),
                ("Stopped", day(row.stopped_on)),
                ("Fix", f"{row.fix} (void)" if row.fix and row.fix.struck_because else row.fix),
                ("Back on the air", day(row.resumed_on)),
            ]
        )


def _write_notes(document: Document, actor: Actor, case: Complaint) -> None:
    if notes := shown(case, notes_of(actor, case).filter(struck_because="").reverse()):
        document.heading("Notes")
        document.table(
            ("Written", "Note"),
            (
                (lines(moment(n.at), n.author_name, "" if n.shared else "Internal"), n.text)
                for n in notes
            ),
            widths=(1, 3.2),
        )


def _write_attachments(document: Document, work: Work) -> None:
    if work.attachments:
        document.heading("Photos and documents")
        document.table(
            ("Attached", "File", "Size"),
            (
                (
                    lines(day(each.on), each.author_name),
                    lines(each.file.name, each.caption, f"SHA-256 {each.file.sha256}"),
                    filesizeformat(each.file.size),
                )
                for each in work.attachments
            ),
            widths=(1.7, 7.4, 1.1),
            right=(2,),
        )


def _write_mail(document: Document, mail: list[Message], joined: list[Mention]) -> None:
    document.heading("Mail")
    for mention in reversed(joined):
        message = mention.message
        document.paragraph(
            f"Written {moment(message.queued_at)} to {message.to or 'no address'}, in one mail "
            f"with other news: {'; '.join(mention.subjects)}. "
            f"{message.get_state_display()} {moment(message.given_at)}"
        )
    if not mail:
        if not joined:
            document.paragraph("No mail has been sent about this case.")
        return
    document.table(
        ("No.", "Written", "To, and subject", "What became of it"),
        (
            (
                number,
                moment(message.queued_at),
                lines(message.to, message.subject),
                lines(
                    f"{message.get_state_display()} {moment(message.given_at)}",
                    message.server_reply,
                    *(f"{back}, {moment(back.received_at)}" for back in message.incoming.all()),
                ),
            )
            for number, message in enumerate(mail, 1)
        ),
        widths=(0.6, 2.2, 4.3, 3.6),
    )


def _write_mail_in_full(document: Document, mail: list[Message]) -> None:
    if mail:
        document.new_page()
        document.heading("The mail in full")
    for number, message in enumerate(mail, 1):
        document.heading(f"{number}. {message.subject}", level=2)
        document.note(lines(f"To {message.to}, Message-ID {message.message_id}", _text(message)))
        for back in message.incoming.all():
            document.heading(f"{back}, {moment(back.received_at)}", level=2)
            in_full = back.kind in NEEDS_READING or not back.report
            document.note(lines(back.report, _text(back) if in_full else ""))


def _text(mail: Mail) -> str:
    files = ", ".join(each["name"] for each in mail.attachments)
    return lines(*mail.body.splitlines(), files and f"Attached: {files}") or "No text"


def _write_history(document: Document, actor: Actor, case: Complaint) -> None:
    document.heading("History")
    events = history_of(actor, case).exclude(action="message.accepted").reverse()
    document.table(
        ("When and who", "What"),
        (
            (
                lines(moment(event.at), event.actor_name),
                lines(
                    as_sentence(event.summary),
                    event.reason and f"Reason: {event.reason}",
                    *map(str, changes_of(event)),
                ),
            )
            for event in shown(case, events)
        ),
        widths=(1, 3.2),
    )
