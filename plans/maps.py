import json
from collections.abc import Sequence

from core.maps import Map
from core.templatetags.figures import distance
from plans.models.notices import Obligation, Recipient
from plans.models.plans import Plan
from plans.selectors.audience import reach_of
from plans.services.batches import grouped
from stations.selectors.areas import area_outlines

# Far enough to show the edges of the areas that the site lies in.
SURROUNDINGS_DEG = 0.6


def recipients_map(
    plan: Plan, obligations: Sequence[Obligation], recipients: Sequence[Recipient]
) -> Map:
    drawing = Map("The site, its reach and the service areas of its recipients")
    _draw_areas(drawing, recipients)
    here = plan.latitude, plan.longitude
    for reach in filter(None, (reach_of(plan, each.rule) for each in obligations)):
        if reach.radius_m:
            label = f"Reach, {distance(reach.radius_m)}"
            drawing.circle(*here, reach.radius_m, label, tone="bad", legend=label)
        if reach.far_end:
            drawing.line([here, reach.far_end], "Link", tone="bad", legend="Path of the link")
    drawing.marker(*here, plan.tower_name, shape="tower", tone="bad", legend="The site")
    if any(each.area_ids for each in recipients):
        drawing.show(
            *((here[0] + by, here[1] + by) for by in (-SURROUNDINGS_DEG, SURROUNDINGS_DEG))
        )
    return drawing


def _draw_areas(drawing: Map, recipients: Sequence[Recipient]) -> None:
    """Many licences have the same area, which is drawn once and names them all."""
    outlines = area_outlines(pk for each in recipients for pk in each.area_ids)
    pairs = [(outlines[pk], each) for each in recipients for pk in each.area_ids if pk in outlines]
    for alike in grouped(pairs, lambda pair: json.dumps(pair[0])).values():
        theirs = list(dict.fromkeys(each for _, each in alike))
        by_margin = all(each.margin_only for each in theirs)
        drawing.geometry(
            alike[0][0],
            "; ".join(map(str, theirs)),
            detail="\n".join(each.reason for each in theirs),
            url=theirs[0].get_absolute_url() if len(theirs) == 1 else "",
            legend="Caught only by the margin" if by_margin else "A recipient's service area",
            tone="warn" if by_margin else "info",
            dashed=by_margin,
            fit=False,
        )
