"""Finding one person's details in text that other people typed."""

import re
import unicodedata
from collections.abc import Collection, Iterator
from dataclasses import dataclass, field, fields
from functools import cached_property

ERASED = "[erased]"
# About 15 m: the same place, written to fewer decimals.
_SAME_DEGREES = 0.00015
_LEAST_PHONE_DIGITS = 7
_NOT_NAMES = frozenset(
    "and corp dr family for inc jr llc ltd miss mr mrs ms of or sr the".split()  # noqa: SIM905
)
_WORD = re.compile(r"[^\W_]+")
_BETWEEN_WORDS = r"[\W_]*"
_STREET_SUFFIX = r"(?:\s+(?:ave|avenue|blvd|ct|dr|drive|lane|ln|rd|road|st|street|way))?"


@dataclass
class Details:
    """Everything known of a person. Calling `scrub` fixes it."""

    names: set[str] = field(default_factory=set)
    phones: set[str] = field(default_factory=set)
    addresses: set[str] = field(default_factory=set)
    # Matched only whole: e-mail addresses, their own words, and whatever a manager adds.
    phrases: set[str] = field(default_factory=set)
    degrees: set[float] = field(default_factory=set)
    # Towers, licensees and staff, which keep their names even if they share a word with the person.
    spared: set[str] = field(default_factory=set)

    def add(self, other: "Details") -> None:
        for each in fields(self):
            getattr(self, each.name).update(getattr(other, each.name))

    def scrub(self, text: str) -> str:
        """In any case and spacing, with or without accents, and names also word by word."""
        whole, parts = self._patterns
        text = parts.sub(lambda m: m["spared"] or ERASED, whole.sub(ERASED, text))
        return re.sub(r"(?<![\d.])\d{1,3}\.\d{3,}", self._unless_elsewhere, text)

    def scrub_whole(self, text: str) -> str:
        """For text about many people, where a lone first name may be another's."""
        return self._patterns[0].sub(ERASED, text)

    def _unless_elsewhere(self, match: re.Match[str]) -> str:
        near = any(abs(float(match[0]) - abs(each)) < _SAME_DEGREES for each in self.degrees)
        return ERASED if near else match[0]

    @cached_property
    def _patterns(self) -> tuple[re.Pattern[str], re.Pattern[str]]:
        whole = [
            *map(_loosely, _spellings(self.names | self.addresses | self.phrases)),
            *(pattern for phone in self.phones for pattern in _phone(phone)),
            *(pattern for address in _spellings(self.addresses) for pattern in _street(address)),
        ]
        words = [
            re.escape(word)
            for name in _spellings(self.names)
            for word in _WORD.findall(name)
            if len(word) > 1 and word.casefold() not in _NOT_NAMES and not word.isdecimal()
        ]
        spared = _any_of([re.escape(name) for name in (*self.spared, ERASED)])
        return (
            re.compile(_any_of(whole), re.IGNORECASE),
            re.compile(f"(?P<spared>{spared})|{_any_of(words)}", re.IGNORECASE),
        )


def _any_of(patterns: Collection[str]) -> str:
    """Longest first, and never inside a word. An underscore parts words, as in a file name."""
    choices = "|".join(sorted(filter(None, patterns), key=len, reverse=True)) or "(?!)"
    return rf"(?<![^\W_])(?:{choices})(?![^\W_])"


def _spellings(texts: Collection[str]) -> set[str]:
    split = (unicodedata.normalize("NFKD", text) for text in texts)
    return {*texts, *("".join(c for c in text if not unicodedata.combining(c)) for text in split)}


def _loosely(text: str) -> str:
    return _BETWEEN_WORDS.join(map(re.escape, _WORD.findall(text)))


def _phone(phone: str) -> Iterator[str]:
    """With or without its country and area codes, and however its digits are grouped."""
    yield _loosely(phone)
    for number in re.findall(r"[0-9][0-9\s().-]*[0-9]", phone):
        digits = re.sub(r"[^0-9]", "", number)
        for tail in {digits, digits[-10:], digits[-_LEAST_PHONE_DIGITS:]}:
            if len(tail) >= _LEAST_PHONE_DIGITS:
                yield r"\(?" + r"[\s().-]{0,3}".join(tail)


def _street(address: str) -> Iterator[str]:
    """The street, with or without the number. A town alone names nobody."""
    line = re.split(r"[,\n]", address)[0]
    words = _WORD.findall(line)
    if len(words) < 2 or not any(map(str.isdecimal, line)):
        return
    yield _loosely(line)
    if len(words) > 2 and words[0][0].isdecimal():
        yield _loosely(" ".join(words[1:]))
        yield _loosely(" ".join(words[:-1])) + _STREET_SUFFIX
