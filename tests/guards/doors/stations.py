from tests.guards.doors.kinds import *
from tests.guards.texts import line, paragraph
from tests.guards.world_stations import PLACE

TOWER = {"name": line("Renamed mast"), **PLACE}
POWER = {"effective_date": "2026-09-20", "watts": 700, **REASON}
SITE = {"name": line("Site"), "station_class": "fixed", "latitude": 38.0, "longitude": -94.0}
NEW_SITE = SITE | POWER | {"tower_name": line("New mast")}
ON_A_PAGE = {"tower": line("New mast")}
HOLDER = {"name": line("College")}
AREA = {"holder": "@holder", "call_sign": "WNEW", "service": "BRS", **PLACE}
TV = {"call_sign": "KNEW", "channel": 60, "community": line("Town"), **PLACE}
RECEIVER = {"name": line("Airfield"), "antenna_height_m": 12, "contact": paragraph("Ops"), **PLACE}

# fmt: off
ROWS = [
    read(ANY_USER, "tower-list tower-points api:tower-list"),
    read(ANY_USER, "map-counties", query="box=39,-95,40,-94"),
    read(ANY_USER, "tower-detail api:tower-detail api:tower-history", "@tower"),
    write(ANY_STAFF, "tower-add api:tower-list", TOWER),
    write(TENANT_STAFF, "tower-edit api:tower-detail:PATCH", TOWER | {"latitude": 39.2}, on="@quarry"),
    # Any manager keeps up Dogwood, which is on this one.
    write(ANY_STAFF, "api:tower-detail:PATCH", TOWER, on="@tower"),
    write(ANY_STAFF, "tower-remove api:tower-detail:DELETE", on="@empty_tower"),
    write(ANY_STAFF, "api:address-look-up-list", {"address": line("12 Elm Street")}, saves=False),

    read(ANY_USER, "transmitter-list transmitter-points api:transmitter-list api:power-change-list"),
    read(ANY_USER, "transmitter-detail api:transmitter-detail api:transmitter-history", "@transmitter"),
    read(OUR_USERS, "transmitter-detail api:transmitter-detail api:transmitter-history", "@silent"),
    write(ANY_STAFF, "transmitter-add", NEW_SITE | ON_A_PAGE | {"licensee": "@{who}_licensee"}, query="service=WCS"),
    write(KEEPING_STAFF, "api:transmitter-list", NEW_SITE | {"licensee": "@alpine"}),
    write(ANY_MANAGER, "api:transmitter-list", NEW_SITE | {"licensee": "@dogwood"}),
    write(KEEPING_STAFF, "transmitter-edit", SITE | ON_A_PAGE, on="@transmitter"),
    write(KEEPING_STAFF, "api:transmitter-detail:PATCH", {"name": line("Renamed")}, on="@transmitter"),
    write(ANY_MANAGER, "api:transmitter-detail:PATCH", {"name": line("Renamed")}, on="@unkept_transmitter"),
    write(KEEPING_STAFF, "transmitter-move", NEW_SITE | ON_A_PAGE, on="@transmitter"),
    write(KEEPING_STAFF, "api:transmitter-move", NEW_SITE, on="@transmitter"),
    write(KEEPING_STAFF, "transmitter-remove api:transmitter-detail:DELETE", REASON, on="@fm"),
    write(OUR_STAFF, "transmitter-remove api:transmitter-detail:DELETE", REASON, on="@silent"),

    read(ANY_USER, "api:power-change-detail", "@flagged_power"),
    read(OUR_USERS, "api:power-change-detail", "@silent_power"),
    write(KEEPING_STAFF, "power-add", POWER, on="@transmitter"),
    write(KEEPING_STAFF, "api:power-change-list", POWER | {"transmitter": "@transmitter"}),
    write(KEEPING_STAFF, "power-edit power-date api:power-change-detail:PATCH", POWER, on="@flagged_power"),
    write(KEEPING_STAFF, "power-remove api:power-change-detail:DELETE", REASON, on="@flagged_power"),
    write(KEEPING_MANAGER, "power-review:POST api:power-change-review", on="@flagged_power"),

    read(ANY_USER, "area-list api:area-list api:holder-list"),
    read(ANY_USER, "area-detail api:area-detail api:area-history", "@area"),
    read(ANY_USER, "holder-detail api:holder-detail api:holder-history", "@holder"),
    write(ANY_MANAGER, "area-add", AREA | HOLDER),
    write(ANY_MANAGER, "api:area-list", AREA),
    write(ANY_MANAGER, "api:holder-list", HOLDER),
    write(ANY_MANAGER, "area-edit", AREA | HOLDER, on="@area"),
    write(ANY_MANAGER, "api:area-detail:PUT api:area-detail:PATCH", AREA, on="@area"),
    write(ANY_MANAGER, "area-confirm api:area-confirm", on="@area"),
    write(ANY_MANAGER, "holder-edit api:holder-detail:PUT api:holder-detail:PATCH", HOLDER, on="@holder"),
    # It is where every licensee's notices go.
    write(ANY_MANAGER, "holder-contact api:holder-detail:PATCH", {"email": "other@prairie.example"}, on="@holder"),

    read(ANY_USER, "tv-station-list tv-station-points api:tv-station-list"),
    read(ANY_USER, "tv-station-detail api:tv-station-detail api:tv-station-history", "@tv_station"),
    write(ANY_MANAGER, "tv-station-add api:tv-station-list", TV),
    write(ANY_MANAGER, "tv-station-edit api:tv-station-detail:PUT api:tv-station-detail:PATCH", TV, on="@tv_station"),
    write(ANY_MANAGER, "tv-station-remove api:tv-station-remove", REASON, on="@tv_station"),
    read(ANY_USER, "telemetry-list telemetry-points api:telemetry-list"),
    read(ANY_USER, "telemetry-detail api:telemetry-detail api:telemetry-history", "@telemetry"),
    write(ANY_STAFF, "telemetry-add api:telemetry-list", RECEIVER),
    # Moving one lifts a check from every licensee's plans, as removing it does.
    write(ANY_MANAGER, "telemetry-edit api:telemetry-detail:PUT api:telemetry-detail:PATCH", RECEIVER, on="@telemetry"),
    write(ANY_MANAGER, "telemetry-remove api:telemetry-remove", REASON, on="@telemetry"),
]
