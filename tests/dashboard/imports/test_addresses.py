import pytest

from complaints.models.cases import Complaint
from core.access import COMMAND_LINE
from core.tables import run_import
from dashboard.kinds import IMPORT_KINDS
from tests.support.tables import causes, save_xlsx


@pytest.fixture
def import_with(alpine, tmp_path):
    def import_with(**parts):
        row = {"Licensee": alpine.name, "Date": "7/1/99", "Name": "Pat", **parts}
        path = save_xlsx(tmp_path / "log.xlsx", {"Log": [list(row), list(row.values())]})
        return run_import(IMPORT_KINDS["complaints"], path, actor=COMMAND_LINE)

    return import_with


def test_the_parts_of_an_address_are_joined_and_a_zip_code_gets_back_its_zero(import_with):
    import_with(Street="12 Elm St", City="Allston", State="MA", ZIP=2134)
    assert Complaint.objects.get().address == "12 Elm St, Allston, MA 02134"


def test_a_state_alone_is_not_taken_for_part_of_an_address(import_with):
    report = import_with(Address="12 Elm St", State="Open")
    assert Complaint.objects.get().address == "12 Elm St"
    assert "left out: state" in report.warnings[0]


def test_an_address_that_is_too_long_once_joined_is_refused(import_with):
    assert "the most is 300" in causes(import_with(Address="x" * 299, City="Allston"))[0]
