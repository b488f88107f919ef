"""An export imports again: into the same database as no change, into a new one as a copy."""

from contextlib import contextmanager
from datetime import date, timedelta

import pytest
from django.db import transaction
from hypothesis import Phase, given, settings
from hypothesis import strategies as st

from core.access import COMMAND_LINE
from core.tables import run_import
from core.tables.writers import FORMATS, Table
from core.tables.writers.table import as_text
from dashboard.kinds import EXPORT_KINDS, IMPORT_KINDS
from tests.support.tables import causes

NAME = st.sampled_from(["Peña", "=1+1", "-5", "@home", "'=x", "N/A", "007", 'A, "B"; C', "1,5"])
DAY = st.dates(date(1998, 1, 1), date(2020, 12, 31))
WATTS = st.sampled_from([1.234, 49.9, 2000.0]) | st.floats(0.01, 2000)
PLACE = {"licensee": NAME, "latitude": st.floats(30, 45), "longitude": st.floats(-115, -85)}
# For each kind: the column that names a record, and its other columns.
KINDS = {
    "transmitters": ("transmitter", {"effective_date": DAY, "peak_eirp_w": WATTS}),
    "complaints": (
        "reference",
        {
            "received_date": DAY,
            "complainant": NAME,
            "phone": st.sampled_from(["", "+1 816 555 0100", "0123"]),
            "description": NAME.map("{0}\n\n{0}".format),
            "remedy_cost": st.none() | st.decimals("0.01", 9999, places=2),
        },
    ),
    "service-areas": (
        "call_sign",
        {"service": st.just("EBS"), "radius_km": st.floats(1, 100), "expires": st.none() | DAY},
    ),
    "plans": (
        "plan",
        {"start_date": DAY.map(lambda day: day + timedelta(20_000)), "peak_eirp_w": WATTS},
    ),
}


@contextmanager
def then_undone():
    with transaction.atomic():
        yield
        transaction.set_rollback(True)


def imported(name, path):
    report = run_import(IMPORT_KINDS[name], path, actor=COMMAND_LINE)
    assert causes(report) == []
    return report


def exported(name):
    kind = EXPORT_KINDS[name]
    return list(kind.rows(COMMAND_LINE, kind.select(COMMAND_LINE)))


def saved(path, format, columns, rows):
    path.write_bytes(b"".join(FORMATS[format].write(Table("Sheet", list(columns), rows))))
    return path


def facts(rows, columns):
    return sorted([as_text(row.get(column)) for column in columns] for row in rows)


@pytest.mark.django_db
@pytest.mark.parametrize("format", ["csv", "xlsx", "geojson"])
@pytest.mark.parametrize("name", KINDS)
# Shrinking a failure would take many minutes of imports.
@settings(max_examples=4, phases=[Phase.generate])
@given(data=st.data())
def test_an_export_imports_again_unchanged(tmp_path_factory, name, format, data):
    path, (key, columns) = tmp_path_factory.getbasetemp() / "export", KINDS[name]
    drawn = data.draw(st.lists(st.fixed_dictionaries(PLACE | columns), min_size=2, max_size=4))
    rows = [
        row | dict.fromkeys({key, "transmitter", "tower"}, f"={number}")
        for number, row in enumerate(drawn)
    ]
    stated = [key, *PLACE, *columns]
    with then_undone():
        imported(name, saved(path, "csv", rows[0], rows))
        first = exported(name)
        again = imported(name, saved(path, format, EXPORT_KINDS[name].columns, first))
    with then_undone():
        imported(name, path)
        copy = exported(name)

    assert facts(first, stated) == facts(rows, stated)
    assert (again.added, again.changed, again.unchanged) == (0, 0, len(rows))
    assert not [warning for warning in again.warnings if "is not known" in warning]
    all_columns = [column.name for column in IMPORT_KINDS[name].columns]
    assert facts(copy, all_columns) == facts(first, all_columns)
