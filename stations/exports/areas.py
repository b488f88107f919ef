from collections.abc import Iterator

from django.db.models import QuerySet

from core.access import Actor
from core.tables import ExportKind, ExportRow
from stations.imports.areas import COLUMNS
from stations.models.areas import CONTACT_FIELDS, ServiceArea
from stations.selectors.areas import all_areas

_OF_HOLDER = {"licensee": "name", "frn": "frn"} | {name: name for name in CONTACT_FIELDS}
_NAMES = [column.name for column in COLUMNS]


def _rows(actor: Actor, areas: QuerySet[ServiceArea]) -> Iterator[ExportRow]:
    for area in areas.iterator():
        yield {
            name: getattr(area.holder, _OF_HOLDER[name])
            if name in _OF_HOLDER
            else getattr(area, name)
            for name in _NAMES
        }


SERVICE_AREAS = ExportKind(
    "service-areas", "Service areas", _NAMES, lambda actor: all_areas(), _rows, label="call_sign"
)
KINDS = [SERVICE_AREAS]
