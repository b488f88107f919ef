"""How far the license records behind some plans can be trusted."""

from collections import defaultdict
from collections.abc import Collection, Sequence
from dataclasses import dataclass

from accounts.models import Licensee
from plans.documents.letters import Letter
from plans.models.notices import Obligation, Recipient
from plans.selectors.audience import reach_of
from rulebook.notices import NOTICE_RULES
from stations.selectors.provenance import (
    DataAge,
    addresses_by_others,
    entered_by_others,
    license_data_age,
    withdrawn_by_others,
)


@dataclass(frozen=True)
class Holdings:
    audience: str
    age: DataAge


def license_data(licensee: Licensee, services: Collection[str]) -> list[Holdings]:
    """What is on file for each rule that binds one of the services."""
    return [
        Holdings(rule.audience, license_data_age(rule.audience_services, on=licensee.today))
        for rule in NOTICE_RULES.values()
        if any(service in rule.text.services for service in services)
    ]


def edits_by_others(due: Sequence[Obligation], recipients: Sequence[Recipient]) -> list[str]:
    """What other licensees entered about these recipients, or withdrew from within reach."""
    sentences = []
    for licensee_id in sorted({each.plan.licensee_id for each in due}):
        theirs = (each for each in recipients if each.plan.licensee_id == licensee_id)
        holders = {each.holder_id: each.holder for each in theirs}
        for pk, entered in entered_by_others(licensee_id, holders).items():
            sentences.append(f"{holders[pk]}: {' '.join(entered)}")
        reaches = (reach_of(o.plan, o.rule) for o in due if o.plan.licensee_id == licensee_id)
        sentences += withdrawn_by_others(licensee_id, list(filter(None, reaches)))
    return sorted(set(sentences))


def address_authors(letters: Sequence[Letter]) -> list[str]:
    """For each letter, the other licensee that entered the address it would go to, if one did."""
    holders = defaultdict(set)
    for letter in letters:
        holders[letter.sender.licensee.pk].add(letter.holder.pk)
    by_others = {pk: addresses_by_others(pk, ids) for pk, ids in holders.items()}
    return [
        by_others[letter.sender.licensee.pk]
        .get(letter.holder.pk, {})
        .get("postal_address" if letter.is_on_paper else "email", "")
        for letter in letters
    ]
