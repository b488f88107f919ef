"""The FCC's KMZ of the border with Canada or with Mexico."""

from pathlib import Path

import numpy as np
import shapely

from core.access import require_admin
from core.tables import BadFile, ImportKind, ImportRun
from rulebook.geography.border_survey import survey
from rulebook.geography.borders import outlines
from stations.imports.kml import read_lines
from stations.models.borders import BorderLine
from stations.services.borders import set_border

# Several times what either border needs. They bound the work that a wrong file can cause.
_MOST_LINES = 2000
_MOST_DEGREES = 1000
_WANTED = "It should be the FCC's KMZ of the border with Canada or with Mexico."


def load_borders(run: ImportRun, path: Path) -> None:
    require_admin(run.actor)
    lines = [points for points in read_lines(path) if len(points) > 1]
    if not lines:
        raise BadFile(f"The file has no lines. {_WANTED}")
    degrees = sum(np.hypot(*np.diff(points, axis=0).T).sum() for points in lines)
    if len(lines) > _MOST_LINES or degrees > _MOST_DEGREES:
        raise BadFile(f"The file has far more lines than a border has. {_WANTED}")
    surveys = survey(lines)
    if not surveys:
        raise BadFile(f"The file's lines follow neither border. {_WANTED}")
    on_file = set(BorderLine.objects.values_list("country", flat=True))
    for each in surveys:
        if set_border(actor=run.actor, survey=each):
            count = run.changed if each.country in on_file else run.added
            count(None, f"Border with {each.country}", f"{each.length_km:,.0f} km")
        else:
            run.unchanged()
    for _ in range(len(lines) - sum(shapely.get_num_geometries(each.lines) for each in surveys)):
        run.skip("Lines that are not joined to the border")
    countries = [each.country for each in surveys]
    run.warn(f"The file is the border with {' and '.join(countries)}.")
    for country in sorted(set(outlines()) - on_file - set(countries)):
        run.warn(f"Distances to {country} stay approximate until you import its border too.")


BORDERS = ImportKind(
    "borders",
    "FCC border line",
    "The FCC's KMZ of the border with Canada or with Mexico, which the site checks measure to.",
    load_file=load_borders,
    allowed=lambda actor: actor.is_admin,
)
KINDS = [BORDERS]
