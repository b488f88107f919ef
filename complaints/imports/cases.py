"""`import complaints`. An import is history: it sends no mail and starts no targets."""

import base64
import hashlib
from collections import Counter, defaultdict
from functools import cached_property
from typing import Any

from django.core.exceptions import ValidationError

from accounts.resolver import LicenseeResolver
from complaints.assessing import Assessor, refusal_of, rules_for
from complaints.doubts import unlikely_dates
from complaints.imports.case_columns import COLUMNS
from complaints.imports.merged import changes_after_merge, cost_after_merge
from complaints.models.cases import Complaint
from complaints.privacy.veil import Veil
from complaints.selectors.cases import visible_cases
from complaints.selectors.costs import with_remedy_cost
from complaints.services import history
from complaints.services.imported_costs import record_imported_costs
from complaints.services.intake import FACTS
from complaints.validation import check_facts
from core.access import Role, has_role, require_role
from core.merged import survivor_of
from core.tables import Batches, ImportKind, ImportRun, Row
from core.text import name_key
from rulebook.facts import InvalidFacts
from rulebook.registry import COMPLAINT_RULES, DEFAULT_RULE
from stations.models.sites import Transmitter
from stations.selectors.sites import transmitters

_STORED = (*sorted(FACTS - {"rule"}), "closed_date")
_IDENTIFYING = (*Complaint.PERSONAL, "received_date", "latitude", "longitude")
Drafts = list[tuple[Row, Complaint]]


class _Loader:
    def __init__(self, run: ImportRun) -> None:
        self.run = run
        self.licensees = LicenseeResolver(run)
        self.assessor = Assessor()
        self.row_of: dict[tuple[int, str], int] = {}
        self.repeats: Counter[str] = Counter()

    def load(self, batch: list[Row]) -> None:
        drafts: Drafts = []
        for row in batch:
            with self.run.checking(row):
                drafts.append((row, self._draft(row)))
        on_file = self._on_file(drafts)
        new: Drafts = []
        for row, draft in drafts:
            with self.run.checking(row):
                if case := on_file.get((draft.licensee_id, draft.reference)):
                    self._amend(row, draft, case)
                else:
                    require_role(self.run.actor, Role.STAFF, draft.licensee_id)
                    new.append((row, draft))
        self._add(new)

    def _draft(self, row: Row) -> Complaint:
        licensee = self.licensees.resolve(row["licensee"], row)
        rule = COMPLAINT_RULES[row["rule"] or DEFAULT_RULE.citation]
        number = row["reference"] or self._derived_reference(row)
        case = Complaint(
            licensee=licensee,
            reference=self.licensees.as_renamed(row["licensee"], number, Complaint, "reference"),
            rule=rule.citation,
            offending_transmitter_id=self._offender(row, rule.service),
            **{name: row[name] for name in _STORED},
        )
        check_facts(case)
        first = self.row_of.setdefault((licensee.pk, case.reference), row.number)
        if first != row.number:
            raise ValidationError({"reference": f"Row {first} has the same reference."})
        if not licensee.operates(rule.service):
            self.run.warn(
                f"{licensee} has no {rule.service} transmitter, yet a complaint of its falls under "
                f"{rule.citation}. If that is wrong, put {rules_for(licensee)[0].citation} in a "
                "column named rule.",
                row,
            )
        if case.exclusion and case.exclusion not in rule.exclusions:
            self.run.warn(f"{rule.citation} has no such exclusion, so it has no effect.", row)
        for doubt in unlikely_dates(case):
            self.run.warn(doubt, row)
        return case

    def _derived_reference(self, row: Row) -> str:
        """The same for the same row of the same file, so that importing it again adds nothing."""
        content = repr([row[name] for name in _IDENTIFYING]).encode()
        code = base64.b32encode(hashlib.sha256(content).digest())[:10].decode()
        self.repeats[key := f"{name_key(row['licensee'])} {code}"] += 1
        return f"IM-{code}" + (f"-{self.repeats[key]}" if self.repeats[key] > 1 else "")

    @cached_property
    def _transmitters(self) -> dict[tuple[str, str], dict[str, tuple[int, str]]]:
        named: dict[tuple[str, str], dict[str, tuple[int, str]]] = defaultdict(dict)
        columns = ("service", "name_key", "licensee__name_key", "id", "licensee__name")
        for service, name, holder, pk, shown in transmitters(self.run.actor).values_list(*columns):
            named[service, name][holder] = pk, shown
        return named

    @cached_property
    def _survivors(self) -> set[int | None]:
        merged = Complaint.objects.filter(merged_into__isnull=False)
        return set(merged.values_list("merged_into", flat=True))

    def _offender(self, row: Row, service: str) -> int | None:
        if not (name := row["offending_transmitter"]):
            return None
        name = self.licensees.as_renamed(row["offending_licensee"], name, Transmitter)
        found = self._transmitters.get((service, name_key(name)), {})
        known = self.licensees.find(row["offending_licensee"])
        if holder := known.name_key if known else name_key(row["offending_licensee"]):
            found = {holder: found[holder]} if holder in found else {}
        if len(found) == 1:
            return next(iter(found.values()))[0]
        if found:
            holders = " and ".join(sorted(shown for _, shown in found.values()))
            cause = f"{holders} each have one of that name. Say whose in offending_licensee."
        else:
            whose = f" for {row['offending_licensee']}" if holder else ""
            cause = f"No {service} transmitter of that name is on file{whose}."
        raise ValidationError({"offending_transmitter": cause})

    def _on_file(self, drafts: Drafts) -> dict[tuple[int, str], Complaint]:
        """A case that the actor cannot see counts as new, and is refused as another's."""
        cases = with_remedy_cost(visible_cases(self.run.actor)).filter(
            licensee__in={draft.licensee_id for _, draft in drafts},
            reference__in={draft.reference for _, draft in drafts},
        )
        # Whether a row differs from what is withheld would confirm a guess at it.
        shown = Veil.of(self.run.actor).for_programs.over(cases.order_by())
        return {(case.licensee_id, case.reference): case for case in shown}

    def _amend(self, row: Row, draft: Complaint, case: Any) -> None:
        """A blank cell erases nothing: staff may have learnt more since the file was made."""
        names = [*_STORED, "offending_transmitter_id", *(["rule"] if row["rule"] else [])]
        given = {name: getattr(draft, name) for name in names}
        changes = {
            name: value
            for name, value in given.items()
            if value not in (None, "", getattr(case, name))
        }
        cost = row["remedy_cost"]
        has_new_cost = cost not in (None, case.remedy_cost or 0)
        is_ours = has_role(self.run.actor, Role.STAFF, case.licensee_id)
        if (case.merged_into_id or case.pk in self._survivors) and is_ours and not case.erased_at:
            named, case = case, survivor_of(case)
            changes = changes_after_merge(named, case, changes)
            cost = cost_after_merge(case, cost)
            has_new_cost = cost is not None
        if case.erased_at or not (changes or has_new_cost):
            self.run.unchanged()
            return
        require_role(self.run.actor, Role.STAFF, case.licensee_id)
        case = history.amend_case(actor=self.run.actor, case=case, changes=changes)
        record_imported_costs(self.run.actor, [(case, cost)])
        columns = [*changes, *(["remedy_cost"] if has_new_cost else [])]
        what = ", ".join(name.removesuffix("_id").replace("_", " ") for name in columns)
        self.run.changed(row, case.reference, f"New {what}")

    def _add(self, drafts: Drafts) -> None:
        assessed, costs = [], []
        answers = self.assessor.findings([case for _, case in drafts])
        for (row, case), answer in zip(drafts, answers, strict=True):
            if isinstance(answer, InvalidFacts):
                with self.run.checking(row):
                    raise refusal_of(answer)
                continue
            assessed.append((case, answer))
            costs.append((case, row["remedy_cost"]))
            self.run.added(row, case.reference, f"{case.complainant}. {answer.headline}")
        if not self.run.failed:
            history.add_cases(actor=self.run.actor, assessed=assessed)
            record_imported_costs(self.run.actor, costs)


def load(run: ImportRun, batches: Batches) -> None:
    loader = _Loader(run)
    for batch in batches:
        loader.load(batch)


KINDS = [
    ImportKind(
        "complaints",
        "Complaints",
        "One row for each complaint. Import the transmitters first: each case is determined as it "
        "comes in. No mail is sent.",
        COLUMNS,
        load=load,
        allowed=lambda actor: has_role(actor, Role.STAFF),
        list_url="complaint-list",
    )
]
