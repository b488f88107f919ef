import pytest

from accounts.models import Licensee
from accounts.near_misses import NearMisses
from accounts.resolver import LicenseeResolver
from core.access import COMMAND_LINE
from core.models import Event
from core.tables.run import ImportRun


def report_of(actor, *names):
    run = ImportRun(actor)
    resolver = LicenseeResolver(run)
    for row, name in enumerate(names, 2):
        with run.checking(row):
            resolver.maintained(name, row)
    return run.report


def test_another_case_or_spacing_is_the_same_licensee(alpine, django_assert_num_queries):
    resolver = LicenseeResolver(ImportRun(COMMAND_LINE))
    with django_assert_num_queries(0):
        assert {resolver.resolve(name) for name in ("ALPINE  wireless", "AlpineWireless")} == {
            alpine
        }


def test_a_new_name_is_added_once_with_its_near_miss_noted(manager):
    report = report_of(manager, "Alpine Wireles", "ALPINE WIRELES")
    assert report.warnings == [
        "Row 2: “Alpine Wireles” is a new licensee. Did you mean “Alpine Wireless”?"
    ]
    assert Event.objects.get(action="licensee.added").imported


def test_an_import_has_the_permissions_of_editing_by_hand(staff, manager, neighbour, cedar):
    refused = report_of(staff, "Alpine Wireless", "Delta", "Cedar Spectrum")
    assert [problem.row for problem in refused.problems] == [3, 4]
    assert not Licensee.objects.filter(name="Delta").exists()
    (problem,) = report_of(manager, "Delta", "Cedar Spectrum", "Bayside Broadband").problems
    assert "Bayside Broadband has its own users" in problem.cause


def test_an_overlong_name_is_refused_by_its_column(manager):
    (problem,) = report_of(manager, "x" * 201).problems
    assert (problem.column, "200 characters" in problem.cause) == ("licensee", True)


@pytest.mark.parametrize(
    ("name", "meant"),
    [
        ("Alpine Wireless, L.L.C.", "Alpine Wireless"),
        ("Alpnie Wireless", "Alpine Wireless"),
        ("Alpine Wirelass", "Alpine Wireless"),
        ("Alpine Wirelesss", "Alpine Wireless"),
        ("Alpine Broadband", None),
        ("WXYA Inc.", None),
        ("Tower Holdings 2", None),
        ("Inc.", None),
    ],
)
def test_near_misses(name, meant):
    assert NearMisses(["Alpine Wireless", "WXYZ Inc.", "Tower Holdings 1"]).find(name) == meant


def test_a_licensee_added_since_the_import_began_is_used(db, request):
    resolver = LicenseeResolver(ImportRun(COMMAND_LINE))
    alpine = request.getfixturevalue("alpine")
    assert resolver.resolve("alpine wireless") == alpine
