"""One mail out of all the letters that an action wrote to one address."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace

from accounts.models import Licensee
from accounts.selectors import case_addressees, colleagues
from complaints.models.cases import Complaint, Party
from complaints.models.work import Shutdown, ShutdownState
from complaints.selectors.party_links import PARTY_LINK, live_links
from complaints.ways_in import way_in
from core.chunks import chunks
from core.text import absolute_url
from notifications.models import Letter
from notifications.services import Attachment, Draft, render_text
from rulebook.phrases import spell_count, spell_list

CASES_IN_THE_BODY = 50
# A kind that is not here comes last. Of two that weigh the same, the later one leads.
_WEIGHTS = {
    "shutdown": 7,
    "determination": 6,
    "release": 6,
    "pending": 5,
    "dispute": 4,
    "reply": 4,
    "invitation": 3,
    "agreement": 2,
    "share": 1,
}
# These hold no personal details, and a line in a list would not do for them.
_KEPT_WHOLE = ("pending",)
_SALUTATION = re.compile(r"\ATo [^\n]*:\n\n")


@dataclass
class _Entry:
    """A case in the list."""

    case: Complaint
    letters: list[Letter] = field(default_factory=list)
    must_stop: bool = False
    urls: list[str] = field(default_factory=list)

    @property
    def gists(self) -> list[str]:
        """The last word of each kind. A link's own letter adds nothing to the link."""
        last = {(one.kind, one.licensee_id, one.shared_with): one for one in reversed(self.letters)}
        said = [one for one in _weightiest_first(last.values()) if one.kind != "party_link"]
        return list(dict.fromkeys(one.subject for one in said or self.letters))


def join(letters: Sequence[Letter]) -> Draft:
    ordered = _weightiest_first(letters)
    cases = _cases_of(ordered)
    lead = ordered[0]
    owner, other = _who_may_read(ordered, cases)
    senders = {(one.from_name, one.reply_to) for one in ordered if one.licensee_id == owner}
    # With no licensee that sent it all, a reply would tell one of them about another's cases.
    from_name, reply_to = max(senders) if len(_receivers(cases)) < 2 and senders else ("", "")
    draft = replace(
        lead.as_draft(),
        licensee_id=owner,
        shared_with=other,
        from_name=from_name,
        reply_to=reply_to,
    )
    if len({one.topic for one in ordered}) == 1:
        return replace(draft, body=_in_full(ordered))
    return _as_a_list(draft, ordered, cases)


def _weightiest_first(letters: Iterable[Letter]) -> list[Letter]:
    return sorted(letters, key=lambda one: (_WEIGHTS.get(one.kind, 0), one.pk), reverse=True)


def _cases_of(letters: Sequence[Letter]) -> dict[str, Complaint]:
    """By topic."""
    topics = {one.topic.partition(":") for one in letters}
    ids = [int(pk) for name, _, pk in topics if name == "complaint"]
    found = Complaint.objects.select_related("licensee").in_bulk(ids)
    return {f"complaint:{pk}": case for pk, case in found.items()}


def _receivers(cases: Mapping[str, Complaint]) -> set[int]:
    return {case.licensee_id for case in cases.values()}


def _reader_id(letter: Letter, case: Complaint | None) -> int | None:
    """The licensee that a letter is written to. A shutdown's is filed as that licensee's own."""
    if case and letter.shared_with == case.licensee_id:
        return letter.licensee_id or letter.shared_with
    return letter.shared_with or letter.licensee_id


def _who_may_read(
    letters: Sequence[Letter], cases: Mapping[str, Complaint]
) -> tuple[int | None, int | None]:
    """Only a licensee that may read every letter. The sender, if it is one, handles a failure."""
    common = set.intersection(*({one.licensee_id, one.shared_with} for one in letters)) - {None}
    reader = _reader_id(letters[0], cases.get(letters[0].topic))
    return min(common - {reader} or common or {None}, key=str), reader if reader in common else None


def _in_full(letters: Sequence[Letter]) -> str:
    first, *others = {one.body: one for one in letters}.values()
    return render_text(
        "complaints/mail/joined.txt", {"first": first.body, "others": _sections(others)}
    )


def _sections(letters: Iterable[Letter]) -> list[tuple[str, str]]:
    return [
        (one.subject, one.body if one.kind in _KEPT_WHOLE else _SALUTATION.sub("", one.body))
        for one in letters
    ]


def _as_a_list(draft: Draft, letters: Sequence[Letter], cases: Mapping[str, Complaint]) -> Draft:
    entries = _entries(letters, cases)
    whole = [one for one in letters if one.kind in _KEPT_WHOLE or one.topic not in cases]
    # The subject is that of what the body opens with.
    lead = whole[0] if whole and not (entries and entries[0].must_stop) else entries[0].letters[0]
    reader_ids = [_reader_id(one, cases.get(one.topic)) for one in (lead, *letters)]
    readers = Licensee.objects.filter(pk__in=set(reader_ids))
    shown, rest = entries[:CASES_IN_THE_BODY], entries[CASES_IN_THE_BODY:]
    context = {
        "readers": spell_list(map(str, readers.order_by("name_key"))),
        "stops": [entry for entry in shown if entry.must_stop],
        "whole": _sections(whole),
        "entries": [entry for entry in shown if not entry.must_stop],
        "count": spell_count(len(entries), "case"),
        "more": len(rest),
        "has_signed_links": any("/link/" in url for entry in entries for url in entry.urls),
        "has_several_senders": len(_receivers(cases)) > 1,
    }
    attachments = []
    if rest:
        everything = render_text("complaints/mail/case_lines.txt", {"entries": entries})
        attachments.append(Attachment("cases.txt", everything.encode(), "text/plain"))
    others = len(entries) - (lead.topic in cases)
    return replace(
        draft,
        key=f"letters:{min(one.pk for one in letters)}",
        topic=f"licensee:{reader_ids[0] or 0}",
        subject=lead.subject[:250] + _and_the_rest(others, lead.topic in cases),
        body=render_text("complaints/mail/case_list.txt", context),
        attachments=attachments,
    )


def _and_the_rest(count: int, leads_with_a_case: bool) -> str:
    noun = "more case" if leads_with_a_case else "case"
    return f", and news of {spell_count(count, noun)}" if count else ""


def _entries(letters: Sequence[Letter], cases: Mapping[str, Complaint]) -> list[_Entry]:
    """A facility that must stop comes first, and then each case by its weightiest letter."""
    entries = {topic: _Entry(case) for topic, case in cases.items()}
    for letter in letters:
        if letter.topic in entries:
            entries[letter.topic].letters.append(letter)
    warned = [e for e in entries.values() if any(one.kind == "shutdown" for one in e.letters)]
    for entry in warned:
        binding = Shutdown.objects.filter(complaint=entry.case, state=ShutdownState.MUST_STOP)
        entry.must_stop = binding.exists()
    _add_urls(list(entries.values()), letters[0].to)
    return sorted(
        entries.values(),
        key=lambda e: (not e.must_stop, -_WEIGHTS.get(e.letters[0].kind, 0), e.case.pk),
    )


def _add_urls(entries: Sequence[_Entry], address: str) -> None:
    reader_ids = {_reader_id(one, entry.case) for entry in entries for one in entry.letters}
    for reader in Licensee.objects.filter(pk__in=reader_ids).order_by("id"):
        theirs = [e for e in entries if any(_reader_id(x, e.case) == reader.pk for x in e.letters)]
        signs_in = colleagues(reader.pk).exists()
        # The contact may have changed since the letters were written.
        may_hold_links = address.lower() in {to.email.lower() for to in case_addressees(reader.pk)}
        seated = _cases_with(reader, [entry.case.pk for entry in theirs])
        for entry in theirs:
            url = ""
            if signs_in and entry.case.pk in seated:
                url = absolute_url(entry.case.get_absolute_url())
            elif may_hold_links and entry.case.pk in seated:
                url = way_in(entry.case, reader)
            elif may_hold_links and any(one.kind == "invitation" for one in entry.letters):
                link = live_links(entry.case).get(reader.pk)
                url = PARTY_LINK.url(link) if link else ""
            if url and url not in entry.urls:
                entry.urls.append(url)


def _cases_with(licensee: Licensee, case_ids: Sequence[int]) -> set[int]:
    parties = Party.objects.filter(licensee=licensee, disclosed=True)
    return {
        pk
        for some in chunks(case_ids, 2000)
        for pk in parties.filter(complaint__in=some).values_list("complaint", flat=True)
    }
