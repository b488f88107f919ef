"""Border lines are shared facts, so this selector takes no actor."""

from functools import lru_cache

import shapely

from rulebook.geography.borders import Border
from stations.models.borders import BorderLine


def border_lines() -> dict[str, Border]:
    """The FCC's lines that are on file, by country."""
    rows = BorderLine.objects.values_list("country", "lines")
    return {country: _border(bytes(lines)) for country, lines in rows}


@lru_cache(maxsize=2)
def _border(stored: bytes) -> Border:
    """Kept by its content, since a border takes longer to prepare than to read."""
    return Border(shapely.from_wkb(stored))
