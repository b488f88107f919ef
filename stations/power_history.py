"""What a power history must satisfy, and what follows from it. Every route that writes one asks."""

from collections.abc import Sequence
from datetime import UTC, date, datetime, time
from zoneinfo import ZoneInfo

from django.core.exceptions import ValidationError

from core.selectors import rule_end_dates
from rulebook.notices import notice_rules_for
from rulebook.notices.facts import Change, Site
from rulebook.phrases import spell_date
from stations.models.sites import FIRST_DAY, MOST_WATTS, PowerChange, Transmitter

History = Sequence[PowerChange]
_ALWAYS = datetime.combine(FIRST_DAY, time.min, UTC)


def in_order(history: History) -> list[PowerChange]:
    return sorted(history, key=lambda change: change.day)


def watts_on(history: History, day: date) -> float:
    in_force = [change for change in in_order(history) if change.day <= day]
    return in_force[-1].watts if in_force else 0.0


def check_change(transmitter: Transmitter, change: PowerChange) -> None:
    service = transmitter.radio
    if not 0 <= change.watts <= MOST_WATTS:
        cause = f"The power must be from 0 to {service.spell(MOST_WATTS)}. Check its unit."
        raise ValidationError({"watts": cause})
    if change.event and change.event not in service.events:
        raise ValidationError({"event": f"That event does not apply in {service.label}."})
    if change.watts == 0 and change.event:
        raise ValidationError({"event": "An event needs a power above zero."})
    if change.watts == 0 and change.effective_date is None:
        raise ValidationError({"effective_date": "Going off the air needs its date."})


def check_history(transmitter: Transmitter, history: History, stopped_on: date | None) -> None:
    """`history` is the whole of it, as it would stand. `stopped_on` is its earliest stop."""
    days = [change.effective_date for change in history]
    if days.count(None) > 1:
        raise ValidationError({"effective_date": "Only the first entry can have no date."})
    if len(set(days)) < len(days):
        raise ValidationError(
            {"effective_date": "Its history has an entry for that day. Correct that one instead."}
        )
    if stopped_on and _is_on_air_from(history, stopped_on):
        raise ValidationError(
            f"{transmitter} was stopped for interference on {spell_date(stopped_on)}. "
            "It cannot be on the air from that day until a fix is recorded on the case."
        )
    if transmitter.ended_on and _is_on_air_from(history, transmitter.ended_on):
        raise ValidationError(
            f"{transmitter} ended when it moved on {spell_date(transmitter.ended_on)}. "
            "Record later power on the transmitter that it became."
        )


def _is_on_air_from(history: History, day: date) -> bool:
    return watts_on(history, day) > 0 or any(c.watts > 0 and c.day > day for c in history)


def shared_from(transmitter: Transmitter, history: History) -> datetime | None:
    on_air = [change.day for change in history if change.watts > 0]
    if not on_air:
        return None
    if min(on_air) <= FIRST_DAY:
        return _ALWAYS
    return datetime.combine(min(on_air), time.min, ZoneInfo(transmitter.tower.time_zone or "UTC"))


def mark_window_ends(transmitter: Transmitter, history: History) -> list[PowerChange]:
    """Set each entry's `window_ends_on`, and return the entries that this changed."""
    rule = transmitter.radio.rule
    windows = rule.windows(transmitter.as_station(history)) if rule else ()
    ends = {
        window.opens: window.closes
        for window in windows
        if not any(window.opens < later.opens <= window.closes for later in windows)
        and watts_on(history, window.closes) > 0
    }
    changed = [change for change in history if change.window_ends_on != ends.get(change.day)]
    for change in changed:
        change.window_ends_on = ends.get(change.day)
    return changed


def notices_due(transmitter: Transmitter, history: History, change: PowerChange) -> list[str]:
    """The rules that wanted advance notice of this entry, as a first operation or a rise."""
    earlier = [c.watts for c in in_order(history) if c.day < change.day and c.watts > 0]
    if change.effective_date is None or change.watts <= (earlier[-1] if earlier else 0):
        return []
    planned = Change(
        Site(*transmitter.position, peak_eirp_w=change.watts),
        change.effective_date,
        transmitter.station_class,
        before=Site(*transmitter.position, peak_eirp_w=earlier[-1]) if earlier else None,
        earlier_powers_w=tuple(earlier),
    )
    ended = rule_end_dates()
    return [
        rule.text.citation
        for rule in notice_rules_for(transmitter.service)
        if rule.duty(planned, ended.get(rule.text.citation)).holds_start
    ]
