"""The maps and time lines of towers and transmitters."""

from collections.abc import Iterable

from core.maps import Map
from core.timeline import Timeline
from rulebook.phrases import spell_distance
from stations.models.sites import Tower
from stations.standing import Standing


def tower_map(tower: Tower, standings: Iterable[Standing]) -> Map:
    the_map = Map(f"{tower} and today's contours")
    the_map.range_rings(*tower.position)
    the_map.marker(
        *tower.position, str(tower), shape="tower", url=tower.get_absolute_url(), legend="Tower"
    )
    # The widest go first, so that those inside them can still be clicked.
    for standing in sorted(standings, key=lambda s: -s.contour.radius_m if s.contour else 0):
        transmitter, contour, rule = standing.transmitter, standing.contour, standing.rule
        detail, url = f"{transmitter.licensee}\n{standing.power}", transmitter.get_absolute_url()
        if transmitter.position != tower.position:
            the_map.marker(
                *transmitter.position,
                transmitter.name,
                detail=detail,
                url=url,
                labelled=False,
                legend="A transmitter's own position",
            )
        if contour and rule:
            is_open = standing.open_window is not None
            the_map.contour(
                contour,
                transmitter.name,
                detail=f"{detail}, reaching {spell_distance(contour.radius_m)}",
                url=url,
                tone="warn" if is_open else "info",
                dashed=is_open,
                legend=f"Today's {rule.contour_name}{', window open' if is_open else ''}",
            )
    return the_map


def windows_timeline(tower: Tower, standings: list[Standing]) -> Timeline:
    line = Timeline("One-year windows", marked_day=tower.today)
    named = [
        (window, standing.transmitter.name) for standing in standings for window in standing.windows
    ]
    for window, name in sorted(named, key=lambda pair: pair[0].opens):
        line.window(window, name if len(standings) > 1 else "")
    return line


def pin_map(towers_url: str, *nearby: tuple[float, float]) -> Map:
    the_map = Map("Towers on file, and a pin for the position")
    the_map.pin()
    the_map.show(*nearby)
    the_map.points_from(towers_url, legend="Tower on file", fit=not nearby)
    return the_map
