"""Splitting a cost among licensees, to the cent."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from enum import StrEnum
from fractions import Fraction
from typing import NamedTuple

from rulebook.findings import Party, name_order


class Method(StrEnum):
    EQUAL = "equal"
    PERCENTAGES = "percentages"
    FLUX = "flux"


@dataclass(frozen=True, slots=True)
class Agreement:
    method: Method
    # By licensee id.
    percentages: Mapping[int, Decimal] = field(default_factory=dict)


class Stake(NamedTuple):
    """One transmitter through which a licensee pays."""

    licensee_id: int
    tower_id: int
    flux_w_m2: float | None = None


def weights(
    payers: Sequence[Party], stakes: Iterable[Stake], agreements: Mapping[int, Agreement]
) -> dict[Party, Fraction]:
    """Each payer's exact fraction of the cost. `agreements` is by tower id.

    Everyone starts with an equal part, spread over the towers that they pay through. An agreement
    then deals out again the parts that its own licensees hold on its tower, so it can never move
    cost to or from a licensee that is not in it.
    """
    fractions = {party.id: Fraction(1, len(payers)) for party in payers}
    towers_of: dict[int, set[int]] = defaultdict(set)
    on_tower: dict[int, list[Stake]] = defaultdict(list)
    for stake in stakes:
        if stake.licensee_id in fractions:
            towers_of[stake.licensee_id].add(stake.tower_id)
            on_tower[stake.tower_id].append(stake)
    for tower_id in on_tower.keys() & agreements.keys():
        claims = _claims(agreements[tower_id], on_tower[tower_id])
        total = sum(claims.values())
        if not total:
            continue
        parts = {id_: Fraction(1, len(payers) * len(towers_of[id_])) for id_ in claims}
        pool = sum(parts.values())
        for id_, claim in claims.items():
            fractions[id_] += pool * claim / total - parts[id_]
    return {party: fractions[party.id] for party in payers}


def _claims(agreement: Agreement, stakes: list[Stake]) -> dict[int, Fraction]:
    claims: dict[int, Fraction] = defaultdict(Fraction)
    if agreement.method is Method.PERCENTAGES:
        for id_ in {stake.licensee_id for stake in stakes} & agreement.percentages.keys():
            claims[id_] = Fraction(agreement.percentages[id_])
    elif agreement.method is Method.FLUX and all(s.flux_w_m2 is not None for s in stakes):
        for stake in stakes:
            claims[stake.licensee_id] += Fraction(stake.flux_w_m2 or 0)
    return claims


def split(amount: Decimal, fractions: Mapping[Party, Fraction]) -> dict[Party, Decimal]:
    """Shares in name order that add up to the amount: largest remainder, ties in name order."""
    cents = amount.scaleb(2)
    if cents != cents.to_integral_value():
        raise ValueError(f"{amount} is not a whole number of cents.")
    if not fractions:
        return {}
    parties = sorted(fractions, key=name_order)
    whole, total = abs(int(cents)), sum(fractions.values())
    exact = [divmod(whole * fractions[party], total) for party in parties]
    shares = [floor for floor, _ in exact]
    by_remainder = sorted(range(len(parties)), key=lambda n: -exact[n][1])
    for n in by_remainder[: whole - sum(shares)]:
        shares[n] += 1
    sign = -1 if cents < 0 else 1
    return {p: Decimal(sign * share).scaleb(-2) for p, share in zip(parties, shares, strict=True)}
