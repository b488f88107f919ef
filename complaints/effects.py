"""Which cases an edit reaches and how much mail it sends, as far as its author may know."""

from collections import defaultdict
from collections.abc import Collection, Iterator

from complaints.models.cases import Complaint, Party
from complaints.privacy.veil import Veil
from complaints.redeterminations import Shift, shifts_of
from complaints.selectors.cases import visible_cases
from complaints.selectors.trust import hidden_among
from core.access import Actor
from core.actions import Action
from core.chunks import chunks
from core.models import Event
from notifications.services import holding
from rulebook.phrases import spell_count, spell_list
from stations.selectors import effects as stations

# Edits of what many cases rest on.
_EDITS = {*stations.ACTIONS, "licensee.changed", "settings.changed", "rule.ended"}
_AGREEMENT = "agreement."
_MADE = "determination.made"
_EFFECTS = {
    _MADE: "redetermines {}",
    "complaint.flagged": "flags {} for review",
    "shares.changed": "adjusts the shares on {}",
}
_OTHERS = "Any cases that you may not see are left out of these numbers."
_IN_A_QUERY = 10_000
MOST_NAMED = 5


class Reach:
    def __init__(self, actor: Actor, *, is_rehearsal: bool) -> None:
        self.actor = actor
        self.unplaced = _unplaced(actor) if is_rehearsal and not actor.is_admin else {}

    def describe(self, action: Action) -> str:
        if not any(name in _EDITS or name.startswith(_AGREEMENT) for name in action.written):
            return ""
        # Only read where it matters, since an import may have written a million.
        names = stations.ACTIONS if self.unplaced else ()
        edits = [event for name in names for event in _events(action, name)]
        sentences = self._effects(action, leave_out=self.unplaced if edits else ())
        if edits:
            edited = {place.tower_id for place in stations.places_touched(edits)}
            if count := sum(tower in edited for tower in self.unplaced.values()):
                sentences.append(
                    f"This tower gives you a part in {spell_count(count, 'case')} whose details "
                    "you may not see. The edit may redetermine such a case and mail its parties."
                )
        if sentences and not self.actor.is_admin:
            sentences.append(_OTHERS)
        return " ".join(sentences)

    def _effects(self, action: Action, leave_out: Collection[int]) -> list[str]:
        shifts = shifts_of(_events(action, _MADE))
        touched = {
            name: set(shifts) if name == _MADE else _cases_of(action, name) for name in _EFFECTS
        }
        waiting = holding.waiting().filter(action=action.id)
        letters = list(waiting.values_list("topic", "to", "kind", "shared_with"))
        written_about = {_case_id(topic) for topic, *_ in letters}
        visible = _visible(self.actor, written_about.union(*touched.values()))
        known = visible | {
            _case_id(topic)
            for topic, _, kind, reader in letters
            if kind == "release" and reader == self.actor.licensee_id
        }
        known.difference_update(leave_out)
        said = [
            phrase.format(self._spell(cases))
            for name, phrase in _EFFECTS.items()
            if (cases := touched[name] & known)
        ]
        # What is pending may rest on any case. Its readers are those who hear of the shares.
        readers = {
            to.lower()
            for topic, to, kind, _ in letters
            if to and (_case_id(topic) in known or not _case_id(topic)) and kind != "pending"
        }
        if readers:
            said.append(f"sends {spell_count(len(readers), 'mail')}")
        told = {pk: shifts[pk] for pk in shifts.keys() & known if pk not in self.unplaced}
        return [f"This edit {spell_list(said)}.", *self._parts(told, visible)] if said else []

    def _parts(self, shifts: dict[int, Shift], visible: set[int]) -> list[str]:
        """Of a case that the author leaves, it learns only that it does."""
        cases = defaultdict(set)
        for pk, shift in shifts.items():
            for verb, who in (("gains a", shift.gains), ("loses its", shift.losses)):
                for licensee_id, name in who.items():
                    if pk in visible or licensee_id == self.actor.licensee_id:
                        cases[f"{name} {verb} part"].add(pk)
        said = [f"{what} in {self._spell(cases[what])}." for what in sorted(cases)[:MOST_NAMED]]
        if len(cases) > MOST_NAMED:
            said.append("More licensees gain or lose a part.")
        return said

    def _spell(self, case_ids: set[int]) -> str:
        """A few by their numbers. Naming an unplaced case would say which one an edit reaches."""
        if len(case_ids) > MOST_NAMED or not case_ids.isdisjoint(self.unplaced):
            return spell_count(len(case_ids), "case")
        cases = Complaint.objects.filter(pk__in=case_ids).order_by("pk")
        return spell_list(cases.values_list("reference", flat=True))


def _case_id(topic: str) -> int:
    """0 for any other record."""
    name, _, pk = topic.partition(":")
    return int(pk) if name == "complaint" else 0


def _events(action: Action, name: str) -> Iterator[Event]:
    """Read back from the trail, which holds no event of a write that was undone."""
    for ids in chunks(action.written.get(name, ()), _IN_A_QUERY):
        yield from Event.objects.filter(id__in=ids, action=name)


def _cases_of(action: Action, name: str) -> set[int]:
    is_flag = name == "complaint.flagged"  # which also records that a flag was lifted
    events = _events(action, name)
    return {event.topic_id for event in events if not is_flag or event.after["review_cause"]}


def _visible(actor: Actor, case_ids: Collection[int]) -> set[int]:
    return {
        pk
        for ids in chunks(case_ids, _IN_A_QUERY)
        for pk in visible_cases(actor).filter(pk__in=ids).values_list("pk", flat=True)
    }


def _unplaced(actor: Actor) -> dict[int, int | None]:
    """The cases whose position the actor may not see, each with the tower that it was told of.

    They are never counted: trying edit after edit, with none saved, would find the complainant.
    """
    seats = Party.objects.filter(licensee=actor.licensee_id, disclosed=True)
    theirs = seats.exclude(complaint__licensee=actor.licensee_id).values_list(
        "complaint", flat=True
    )
    return {
        case.pk: case.determination.readers_tower_id
        for ids in chunks(hidden_among(actor.licensee_id, theirs), _IN_A_QUERY)
        for case in Veil.of(actor).cover(list(Complaint.objects.filter(pk__in=ids)))
    }
