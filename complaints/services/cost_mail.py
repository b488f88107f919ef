"""Mail between licensees about what a case costs them."""

from collections.abc import Iterable, Mapping
from decimal import Decimal
from typing import Any

from django.urls import reverse

from accounts.models import Licensee, Link
from accounts.selectors import case_addressees, colleagues, reply_address
from complaints import letters
from complaints.models.cases import Complaint
from complaints.models.costs import Standing
from complaints.privacy.mail import bodies_for
from complaints.selectors.agreements import licensees_on
from complaints.selectors.party_links import PARTY_LINK
from complaints.ways_in import way_in
from core.access import Actor
from core.models import Event
from core.templatetags.figures import money
from core.text import absolute_url
from notifications.services import Draft, render_text
from stations.models.sites import Tower


def _mail(
    event: Event,
    to: Licensee,
    *,
    kind: str,
    subject: str,
    context: Mapping[str, Any],
    sender_id: int | None,
    from_name: str = "",
) -> None:
    template, addressees = f"complaints/costs/mail/{kind}.txt", case_addressees(to.pk)
    context = {"to": to, "event": event, **context}
    if case := context.get("case"):
        found = bodies_for(template, case, to.pk, [one.email for one in addressees], context)
        bodies = {address: body.text for address, body in found.items()}
    else:
        bodies = {one.email: render_text(template, context) for one in addressees}
    letters.send(
        Draft(
            key=f"{kind}:{event.pk}:{to.pk}:{addressee.email}",
            to=addressee.email,
            to_name=addressee.name,
            from_name=from_name,
            reply_to=reply_address(sender_id) if sender_id else "",
            subject=subject,
            body=bodies[addressee.email],
            topic=event.topic,
            licensee_id=sender_id,
            shared_with=to.pk,
            kind=kind,
        )
        for addressee in addressees
    )


def mail_about_case(
    event: Event,
    case: Complaint,
    to: Licensee,
    *,
    kind: str,
    subject: str,
    link: Link | None = None,
    **context: Any,
) -> None:
    """With a `link` the mail leads there; otherwise to wherever the licensee can see the case."""
    url = PARTY_LINK.url(link) if link else way_in(case, to)
    _mail(
        event,
        to,
        kind=kind,
        subject=f"Case {case}: {subject}",
        context={"case": case, "url": url, "link": link, **context},
        sender_id=case.licensee_id,
        from_name=case.licensee.name,
    )


def tell_of_shares(event: Event) -> None:
    case = Complaint.objects.select_related("licensee").get(pk=event.topic_id)
    amounts = {row["licensee"]: Decimal(row["share"]) for row in event.after["to_tell"]}
    for licensee in Licensee.objects.filter(pk__in=amounts):
        share = money(amounts[licensee.pk])
        subject = f"your share is now {share}"
        mail_about_case(event, case, licensee, kind="share", subject=subject, share=share)


def tell_of_dispute(event: Event, case: Complaint, standing: Standing) -> None:
    others = case.parties.filter(disclosed=True).exclude(licensee=standing.licensee)
    subject = f"{standing.licensee} disputes its share"
    for party in others.select_related("licensee"):
        mail_about_case(
            event, case, party.licensee, kind="dispute", subject=subject, standing=standing
        )


def tell_of_agreement(
    actor: Actor, tower: Tower, event: Event, parties: Iterable[Licensee] | None = None
) -> None:
    """One party records an agreement for all, so all must hear of it."""
    told = licensees_on(tower) if parties is None else parties
    for licensee in (one for one in told if one.pk != actor.licensee_id):
        url = absolute_url(reverse("tower-agreements", args=[tower.pk]))
        _mail(
            event,
            licensee,
            kind="agreement",
            subject=f"Cost sharing on {tower} has changed",
            context={"url": url if colleagues(licensee.pk).exists() else ""},
            sender_id=actor.licensee_id,
        )
