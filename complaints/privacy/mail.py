"""The text of a mail to a licensee, with no more of the case than each address may have."""

from collections.abc import Iterable, Mapping
from functools import cache
from typing import Any, NamedTuple

from accounts.vouching import address_is_confirmed
from complaints.models.cases import Complaint
from complaints.privacy.veil import Veil, is_about_a_case
from complaints.privacy.wording import why_withheld
from notifications.services import render_text


class Body(NamedTuple):
    text: str
    lacks_details: bool


def bodies_for(
    template: str,
    case: Complaint,
    licensee_id: int,
    addresses: Iterable[str],
    context: Mapping[str, Any],
) -> dict[str, Body]:
    """By address. The case's records and events in the context are covered along with it."""
    is_hidden = Veil(licensee_id).hides(case)

    @cache
    def body(*, is_confirmed: bool) -> Body:
        if is_confirmed and not is_hidden:
            return Body(render_text(template, {**context, "case": case}), lacks_details=False)
        veil = Veil(licensee_id, is_confirmed=is_confirmed)
        covered = {
            name: veil.cover([value])[0] if is_about_a_case(value) else value
            for name, value in {**context, "case": case}.items()
        }
        withheld = why_withheld(covered["case"])
        return Body(render_text(template, {**covered, "withheld": withheld}), lacks_details=True)

    def is_theirs(address: str) -> bool:
        # A letter with no address goes nowhere.
        return not address or address_is_confirmed(licensee_id, address, by=case.licensee_id)

    return {address: body(is_confirmed=is_theirs(address)) for address in addresses}
