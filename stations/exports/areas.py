from collections.abc import Iterator
from functools import lru_cache, partial
from typing import Any

import shapely
from django.db.models import QuerySet
from shapely.geometry import mapping

from core.access import Actor
from core.tables import ExportKind, ExportRow
from rulebook.geography.areas import Area
from stations.imports.areas import COLUMNS, ONLY_A_DRAWING
from stations.models.areas import CONTACT_FIELDS, Markets, ServiceArea
from stations.selectors.areas import all_areas, markets

_OF_HOLDER = {"licensee": "name", "frn": "frn"} | {name: name for name in CONTACT_FIELDS}
_NAMES = [column.name for column in COLUMNS]


def _rows(actor: Actor, areas: QuerySet[ServiceArea]) -> Iterator[ExportRow]:
    known_markets = markets()
    for area in areas.iterator():
        yield {
            **{name: getattr(area, name) for name in _NAMES if name not in _OF_HOLDER},
            **{name: getattr(area.holder, field) for name, field in _OF_HOLDER.items()},
            "drawing": partial(_drawing, area, known_markets),
        }


def _drawing(area: ServiceArea, known_markets: Markets) -> dict[str, Any] | None:
    return None if area.west is None else _outline(area.shape(known_markets))


@lru_cache(maxsize=512)
def _outline(shape: Area) -> dict[str, Any]:
    rounded = shapely.transform(shape.outline(), lambda points: points.round(5))
    return {**mapping(rounded), ONLY_A_DRAWING: True}


SERVICE_AREAS = ExportKind(
    "service-areas", "Service areas", _NAMES, lambda actor: all_areas(), _rows, label="call_sign"
)
KINDS = [SERVICE_AREAS]
