"""Finds the known name that a new one was probably meant to be."""

import re
from collections.abc import Iterable, Iterator

_WORD = re.compile(r"[^\W_]+")
_FILLERS = frozenset(
    [
        "the",
        "and",
        "of",
        "co",
        "company",
        "corp",
        "corporation",
        "inc",
        "incorporated",
        "llc",
        "llp",
        "lp",
        "ltd",
        "limited",
    ]
)
# Short names that differ by a letter, such as call signs, are different names.
_SHORTEST_WITH_A_SLIP = 8


class NearMisses:
    """Matches across punctuation, "Inc." and its kin, and a slip of one letter.

    Two names that are one slip apart become equal when a letter is dropped from one or both, so
    a look-up costs the same among ten names or ten thousand.
    """

    def __init__(self, names: Iterable[str] = ()) -> None:
        self._names: dict[str, str] = {}
        for name in names:
            self.add(name)

    def add(self, name: str) -> None:
        for variant in _variants(name):
            self._names.setdefault(variant, name)

    def find(self, name: str) -> str | None:
        return next(filter(None, map(self._names.get, _variants(name))), None)


def _variants(name: str) -> Iterator[str]:
    words = _WORD.findall(name.casefold().replace(".", ""))
    stem = "".join(word for word in words if word not in _FILLERS)
    if stem:
        yield stem
    if len(stem) >= _SHORTEST_WITH_A_SLIP:
        # A different digit is a different company: "Tower 1", "Tower 2".
        yield from (stem[:at] + stem[at + 1 :] for at, char in enumerate(stem) if char.isalpha())
