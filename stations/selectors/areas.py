"""Service areas are shared facts, so these selectors take no actor."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import date
from typing import Any

from django.db.models import Q, QuerySet
from shapely.geometry import mapping

from rulebook.geography.reach import Reach, Touch, touches
from stations.models.areas import (
    SHAPE_FIELDS,
    AreaHolder,
    AreaService,
    Market,
    Markets,
    ServiceArea,
    shape_of,
)

# Past this many reaches, reading every licence is cheaper than asking for those near each.
_FEW_REACHES = 40


@dataclass(frozen=True, slots=True)
class LicenceMatch:
    area_id: int
    call_sign: str
    service: str
    touch: Touch

    @property
    def reason(self) -> str:
        return self.touch.reason

    @property
    def margin_only(self) -> bool:
        return self.touch.margin_only


@dataclass(frozen=True, slots=True)
class HolderMatch:
    holder: AreaHolder
    licences: tuple[LicenceMatch, ...]  # the most directly touched first

    @property
    def margin_only(self) -> bool:
        return all(licence.margin_only for licence in self.licences)

    @property
    def call_signs(self) -> list[str]:
        return sorted(licence.call_sign for licence in self.licences)

    @property
    def reason(self) -> str:
        """A sentence for each way in which it is touched, after the call signs it is true of."""
        grouped = defaultdict(list)
        for licence in self.licences:
            grouped[licence.reason].append(licence.call_sign)
        return " ".join(f"{', '.join(signs)}: {reason}" for reason, signs in grouped.items())


def all_areas() -> QuerySet[ServiceArea]:
    return ServiceArea.objects.select_related("holder").order_by("call_sign", "id")


def all_holders() -> QuerySet[AreaHolder]:
    return AreaHolder.objects.order_by("name_key", "id")


def active_on(day: date) -> Q:
    """For a licence from the FCC's file its status decides, since a renewal can be pending."""
    return Q(retired=False) & (Q(uls_id__isnull=False) | Q(expires=None) | Q(expires__gte=day))


def markets() -> Markets:
    return {code: codes.split() for code, codes in Market.objects.values_list("code", "counties")}


def _terrestrial(on: date) -> QuerySet[ServiceArea]:
    return ServiceArea.objects.filter(active_on(on)).exclude(service=AreaService.SDARS)


def _near(reaches: Iterable[Reach]) -> Q:
    """The areas whose box one of the reaches enters: all that they touch, and a few more."""
    found = Q(pk__in=[])
    for west, south, east, north in (box for reach in reaches for box in reach.boxes()):
        found |= Q(west__lte=east, east__gte=west, south__lte=north, north__gte=south)
    return found


def _touched_licences(
    areas: QuerySet[ServiceArea], reaches: Sequence[Reach]
) -> list[list[tuple[int, LicenceMatch]]]:
    """For each reach, (holder's id, match) for those of `areas` that it touches."""
    areas = areas.filter(_near(reaches) if len(reaches) <= _FEW_REACHES else ~Q(west=None))
    rows = list(areas.values("id", "holder_id", "call_sign", "service", *SHAPE_FIELDS))
    known_markets = markets()
    shapes = [shape_of(row, known_markets) for row in rows]
    return [
        [
            (row["holder_id"], LicenceMatch(row["id"], row["call_sign"], row["service"], touch))
            for row, touch in ((rows[index], touch) for index, touch in found.items())
        ]
        for found in touches(shapes, reaches)
    ]


def touched_holders(reaches: Sequence[Reach], *, on: date) -> list[list[HolderMatch]]:
    """For each reach, the holders of the active BRS and EBS areas it touches, in name order."""
    touched = _touched_licences(_terrestrial(on), reaches)
    holders = AreaHolder.objects.in_bulk({holder for found in touched for holder, _ in found})
    return [_by_holder(found, holders) for found in touched]


def _directness(found: tuple[int, LicenceMatch]) -> tuple[int, float, str]:
    licence = found[1]
    return licence.touch.contact, licence.touch.distance_m, licence.call_sign


def _by_holder(
    found: list[tuple[int, LicenceMatch]], holders: dict[int, AreaHolder]
) -> list[HolderMatch]:
    grouped = defaultdict(list)
    for holder_id, licence in sorted(found, key=_directness):
        grouped[holder_id].append(licence)
    matches = [HolderMatch(holders[pk], tuple(licences)) for pk, licences in grouped.items()]
    return sorted(matches, key=lambda match: (match.holder.name_key, match.holder.pk))


def unknown_areas(*, on: date) -> QuerySet[ServiceArea]:
    """Active BRS and EBS licences whose area is unknown, wholly or in part."""
    unknown = _terrestrial(on).exclude(unplaced="").select_related("holder")
    return unknown.order_by("holder__name_key", "call_sign", "id")


def covering(
    areas: QuerySet[ServiceArea], latitude: float, longitude: float
) -> QuerySet[ServiceArea]:
    """Those that hold a place, or come within their margin of it."""
    (found,) = _touched_licences(areas, [Reach(latitude, longitude, 0)])
    return areas.filter(pk__in=[licence.area_id for _, licence in found])


def area_outlines(area_ids: Iterable[int]) -> dict[int, dict[str, Any]]:
    """GeoJSON geometries for drawing, of those areas that have any."""
    placed = ServiceArea.objects.filter(pk__in=list(area_ids)).exclude(west=None)
    known_markets = markets()
    shapes = {area.pk: area.shape(known_markets) for area in placed}
    outlines = {shape: mapping(shape.outline()) for shape in set(shapes.values())}
    return {pk: outlines[shape] for pk, shape in shapes.items()}
