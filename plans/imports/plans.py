"""`import plans`. A plan that is already on file, by licensee and name, is changed to match."""

from typing import Any

from django.core.exceptions import ValidationError

from accounts.models import Licensee
from accounts.resolver import LicenseeResolver
from core.access import Actor, Role, has_role, require_role
from core.tables import Batches, Column, ImportKind, ImportRun, Row, cells
from core.text import name_key
from plans.models.plans import Plan, PlanClass, PlanService
from plans.parameters import FIGURES, TEXTS
from plans.selectors.sending import label_of
from plans.services.guards import lock_open
from plans.services.plans import new_plan, store_change, store_new_plans
from plans.services.refresh import refresh_plans
from stations.models.sites import Tower, Transmitter
from stations.tower_finder import TowerFinder

FIELD_OF = {"plan": "name", "transmitter": "transmitter_name", "tower": "tower_name"}
COLUMN_OF = {field: column for column, field in FIELD_OF.items()}
COLUMNS = (
    Column("plan", cells.Text(200), required=True, example="Mill Hill north sector"),
    Column("licensee", cells.Text(200), required=True, example="Alpine Wireless"),
    Column("transmitter", cells.Text(200), required=True, help="New or on file.", example="MILL-N"),
    Column(
        "tower", cells.Text(200), required=True, help="Name or ASR number.", example="Mill Hill"
    ),
    Column("latitude", cells.Latitude(), required=True, example="39.1"),
    Column("longitude", cells.Longitude(), required=True, example="-94.6"),
    Column("start_date", cells.Date(), required=True, example="2030-06-01"),
    Column("service", cells.Choice(PlanService.choices, {"700": "700MHz"}), default="WCS"),
    Column("station_class", cells.Choice(PlanClass.choices, {"base": "land"}), default="fixed"),
    *(
        Column(
            name,
            cells.Power() if figure.is_power else cells.Number(figure.unit),
            help=figure.help,
            example=figure.example,
        )
        for name, figure in FIGURES.items()
    ),
    *(Column(name, cells.Text(multiline=True), help=text) for name, text in TEXTS.items()),
    Column("far_end_latitude", cells.Latitude(), help="For a fixed link."),
    Column("far_end_longitude", cells.Longitude()),
)


class Loader:
    def __init__(self, run: ImportRun) -> None:
        self.run = run
        self.licensees = LicenseeResolver(run)
        self.rows_seen: dict[tuple[int, str], int] = {}
        self.touched: list[int] = []
        self.merged_towers = TowerFinder(Tower.objects.exclude(merged_into=None))

    def load(self, batch: list[Row]) -> None:
        keys = {name_key(self._name(row, "plan", Plan)) for row in batch}
        on_file = {(p.licensee_id, p.name_key): p for p in Plan.objects.filter(name_key__in=keys)}
        new = []
        for row in batch:
            with self.run.checking(row, COLUMN_OF):
                licensee = self.licensees.resolve(row["licensee"], row)
                require_role(self.run.actor, Role.STAFF, licensee.pk)
                key = licensee.pk, name_key(self._name(row, "plan", Plan))
                if (first := self.rows_seen.setdefault(key, row.number)) != row.number:
                    raise ValidationError({"name": f"Row {first} has a plan of this name too."})
                if key in on_file:
                    self._change(row, on_file[key])
                else:
                    new.append(self._new(row, licensee))
        store_new_plans(actor=self.run.actor, plans=new, imported=True)
        self.touched += [plan.pk for plan in new]

    def _details(self, row: Row) -> dict[str, Any]:
        given = (c.name for c in COLUMNS if self.run.has(c.name) and c.name != "licensee")
        details = {FIELD_OF.get(column, column): row[column] for column in given}
        details["name"] = self._name(row, "plan", Plan)
        details["transmitter_name"] = self._name(row, "transmitter", Transmitter)
        return details

    def _name(self, row: Row, column: str, model: type[Plan | Transmitter]) -> str:
        return self.licensees.as_renamed(row["licensee"], row[column], model)

    def _new(self, row: Row, licensee: Licensee) -> Plan:
        details = self._details(row)
        if survivor := self.merged_towers.find(row["tower"], (row["latitude"], row["longitude"])):
            details["tower_name"] = survivor.name
        plan = new_plan(actor=self.run.actor, licensee=licensee, **details)
        self.run.added(row, plan.name, f"At {plan.tower_name}, from {plan.start_date}")
        return plan

    def _change(self, row: Row, plan: Plan) -> None:
        changes = {f: v for f, v in self._details(row).items() if not _same(getattr(plan, f), v)}
        if not changes:
            self.run.unchanged()
            return
        actor = self.run.actor
        store_change(actor=actor, plan=lock_open(actor, plan), changes=changes, imported=True)
        self.run.changed(row, plan.name, f"Changes the {', '.join(map(label_of, changes))}")
        self.touched.append(plan.pk)


def _same(stored: object, given: object) -> bool:
    if isinstance(stored, str) and isinstance(given, str):
        return stored.split() == given.split()
    return stored == given


def load(run: ImportRun, batches: Batches) -> None:
    loader = Loader(run)
    for batch in batches:
        loader.load(batch)
    if loader.touched and not run.failed:
        refresh_plans(loader.touched)


def _is_offered(actor: Actor) -> bool:
    own = Licensee.objects.filter(pk=actor.licensee_id or 0).first()
    in_service = actor.is_admin or own is None or any(map(own.operates, PlanService))
    return in_service and has_role(actor, Role.STAFF)


PLANS = ImportKind(
    "plans",
    "Plans",
    "New sites, moves and changes of power, one row for each. No notice goes until it is approved.",
    COLUMNS,
    load=load,
    allowed=_is_offered,
    list_url="plan-list",
)
KINDS = [PLANS]
