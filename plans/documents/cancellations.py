"""The letter that withdraws a notice when its plan is canceled."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date

from core.pdf import Document
from notifications.services import render_text
from plans.documents.letters import Sender, write_letter
from plans.models.notices import NEVER_GIVEN, Notice, NoticeSite
from plans.models.plans import Plan
from plans.selectors.notices import notified_sites


@dataclass(frozen=True)
class Cancellation:
    sender: Sender
    # The last notice that the recipient had, which gives the address and the site's name.
    site: NoticeSite

    @property
    def notice(self) -> Notice:
        return self.site.notice

    @property
    def subject(self) -> str:
        return f"{self.sender.licensee} has canceled {self.site}"

    @property
    def body(self) -> str:
        return render_text("plans/mail/cancellation.txt", {"letter": self, "notice": self.notice})


def cancellations_of(plan: Plan) -> list[Cancellation]:
    """One for each holder that has, or is about to have, a notice of the plan."""
    sender = Sender.of(plan.licensee)
    latest = {
        site.notice.holder_id: site
        for site in notified_sites(plan)
        if site.notice.state not in NEVER_GIVEN
    }
    return [Cancellation(sender, site) for site in latest.values()]


def cancellations_pdf(letters: Sequence[Cancellation], day: date) -> bytes:
    letterhead = letters[0].sender.letterhead
    document = Document(letters[0].subject, author=letterhead[0])
    for index, letter in enumerate(letters):
        if index:
            document.new_page()
        write_letter(document, letterhead, letter.notice, day, letter.subject, letter.body)
    return document.render()
