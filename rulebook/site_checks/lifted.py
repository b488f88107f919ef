"""Keeps a check on a site after another licensee's edit to a protected place has lifted it."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date

from rulebook.phrases import spell_date
from rulebook.site_checks.facts import (
    Evidence,
    EvidenceKind,
    Site,
    Surroundings,
    TelemetryReceiver,
    TvStation,
)
from rulebook.site_checks.registry import RULES, Section, weigh
from rulebook.site_checks.rule import Check, Result, SiteRule

_BEFORE = "-before-"
_RULE_OF = {rule.text.citation: rule for rule in RULES}


@dataclass(frozen=True, slots=True)
class RivalEdit:
    id: int
    rival: str
    day: date
    was: TvStation | TelemetryReceiver  # the place but for this edit and rivals' later ones
    is_removal: bool
    figures: tuple[tuple[str, str], ...] = ()

    @property
    def key(self) -> str:
        """It names the edit, so that accepting one never covers another."""
        return f"{self.was.check_key}{_BEFORE}{self.id}"


def original_key(key: str) -> str:
    return key.partition(_BEFORE)[0]


def restore(
    site: Site,
    sections: Sequence[Section],
    edits: Iterable[RivalEdit],
    evidence: Sequence[Evidence],
) -> list[Section]:
    """Add a check for each edit before which a place stood in the way, unless it still does."""
    failing = {c.key for s in sections for c in s.checks if c.result is not Result.CLEAR}
    rounds = _rounds(edit for edit in edits if edit.was.check_key not in failing)
    restored = []
    for section in sections:
        rule = _RULE_OF[section.text.citation]
        lifted = [
            _kept(rule, site, edit, evidence)
            for some in (rounds if rule.binding else ())
            for edit in _lifting(rule, site, some)
        ]
        restored.append(replace(section, checks=(*lifted, *section.checks)))
    return restored


def _rounds(edits: Iterable[RivalEdit]) -> list[dict[str, RivalEdit]]:
    """A rule judges many places at once, but only one version of each."""
    rounds: dict[int, dict[str, RivalEdit]] = defaultdict(dict)
    versions: dict[str, int] = defaultdict(int)
    for edit in edits:
        key = edit.was.check_key
        rounds[versions[key]][key] = edit
        versions[key] += 1
    return list(rounds.values())


def _before(edits: Iterable[RivalEdit]) -> Surroundings:
    places = [edit.was for edit in edits]
    return Surroundings(
        tv_stations=[place for place in places if isinstance(place, TvStation)],
        telemetry_receivers=[place for place in places if isinstance(place, TelemetryReceiver)],
    )


def _lifting(rule: SiteRule, site: Site, edits: Mapping[str, RivalEdit]) -> Iterator[RivalEdit]:
    for check in rule.checks(site, _before(edits.values()), ()):
        if check.key in edits and check.result is not Result.CLEAR:
            yield edits[check.key]


def _kept(rule: SiteRule, site: Site, edit: RivalEdit, evidence: Sequence[Evidence]) -> Check:
    key = edit.was.check_key
    # What was recorded before the edit counts too.
    own = [replace(item, check_key=key) for item in evidence if item.check_key in (key, edit.key)]
    check = next(each for each in rule.checks(site, _before([edit]), own) if each.key == key)
    check = weigh(replace(check, accepts=(*check.accepts, EvidenceKind.ACCEPTANCE)), own)
    deed = "removed" if edit.is_removal else "changed"
    told = f"{edit.rival} {deed} this record on {spell_date(edit.day)}."
    if check.result is Result.CLEAR:
        sentence = f"{told} {check.sentence}"
    else:
        sentence = (
            f"{told} Until your manager accepts that, the check stands as it was. {check.sentence}"
        )
    return replace(check, key=edit.key, sentence=sentence, figures=(*edit.figures, *check.figures))
