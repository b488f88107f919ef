"""A case's costs and shares, as its pages, its links and the API show them."""

from dataclasses import dataclass
from decimal import Decimal

from django.db.models import Exists, OuterRef

from accounts.models import Licensee, User
from complaints.models.cases import PAYING, Complaint, Party
from complaints.models.costs import ZERO, Answer, Cost, Invitation, Standing
from complaints.privacy.veil import shown
from complaints.selectors.costs import shares_of
from core.templatetags.figures import money


@dataclass(frozen=True)
class Share:
    party: Party
    amount: Decimal
    # What it has laid out so far.
    paid: Decimal
    has_account: bool
    standing: Standing | None

    @property
    def licensee(self) -> Licensee:
        return self.party.licensee

    @property
    def pays(self) -> bool:
        return self.party.duty in PAYING

    @property
    def is_accepted(self) -> bool:
        standing = self.standing
        return bool(
            standing and standing.answer == Answer.ACCEPTED and standing.amount == self.amount
        )

    @property
    def status(self) -> str:
        if not self.party.disclosed:
            return "Not yet told"
        if not self.standing or not self.standing.answer:
            return ""
        if self.standing.answer == Answer.DISPUTED:
            return "Disputed" if self.standing.awaits_reply else "Disputed; replied to"
        return "Accepted" if self.is_accepted else f"Accepted at {money(self.standing.amount)}"

    @property
    def tone(self) -> str:
        if self.standing and self.standing.awaits_reply:
            return "bad"
        return "good" if self.is_accepted else "warn"


@dataclass(frozen=True)
class CaseCosts:
    costs: list[Cost]
    # One for each licensee with a part in the case, in name order.
    shares: list[Share]
    standings: dict[int, Standing]

    @property
    def total(self) -> Decimal:
        return sum((c.amount for c in self.costs if c.paid_by_id and not c.voided), ZERO)

    @property
    def refund_due(self) -> Decimal:
        return sum((cost.amount for cost in self.costs if cost.awaits_refund), ZERO)

    @property
    def paying(self) -> list[Share]:
        return [share for share in self.shares if share.pays]

    def share_of(self, licensee_id: int | None) -> Share | None:
        return next((s for s in self.shares if s.party.licensee_id == licensee_id), None)


def case_costs(case: Complaint) -> CaseCosts:
    costs = shown(case, case.costs.select_related("paid_by").order_by("spent_on", "id"))
    amounts = shares_of(case) if costs else {}
    standings = {standing.licensee_id: standing for standing in shown(case, case.standings.all())}
    users = User.objects.filter(licensee=OuterRef("licensee"), is_active=True)
    parties = case.parties.select_related("licensee").annotate(has_account=Exists(users))
    shares = [
        Share(
            party,
            amounts.get(party.licensee_id, ZERO),
            sum(
                (c.amount for c in costs if c.paid_by_id == party.licensee_id and not c.voided),
                ZERO,
            ),
            party.has_account,
            standings.get(party.licensee_id),
        )
        for party in parties.order_by("licensee")
    ]
    return CaseCosts(costs, shares, standings)


def invitable_ids(case: Complaint) -> list[int]:
    """Those who would owe but for the waived dates. A closed or overruled case takes no more."""
    if not case.is_open or case.determination.overruled_by:
        return []
    return [party.id for party in case.determination.found.invitable]


@dataclass(frozen=True)
class Invitee:
    licensee: Licensee
    invitation: str

    @property
    def status(self) -> str:
        return Invitation(self.invitation).label if self.invitation else "Not invited"


def invitees(case: Complaint, costs: CaseCosts) -> list[Invitee]:
    sent = {pk: standing.invitation for pk, standing in costs.standings.items()}
    licensees = Licensee.objects.filter(pk__in=invitable_ids(case))
    return [Invitee(licensee, sent.get(licensee.pk, "")) for licensee in licensees]
