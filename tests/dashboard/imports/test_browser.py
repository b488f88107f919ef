from datetime import date

import pytest
from playwright.sync_api import expect

from dashboard.imports import sweep, work
from stations.models.sites import Transmitter
from tests.support.browser import PHONE, accessibility_faults, sign_in
from tests.support.stations import history_of
from tests.support.tables import save_xlsx

pytestmark = [pytest.mark.browser, pytest.mark.django_db(transaction=True)]


def messy_workbook(path, longitude):
    header = [None, "Company", "Site", "TX", "Lat", "Long", None, "Lit up", "EIRP (dBm)", "Colour"]
    rows = [
        [
            "ALPINE  WIRELESS",
            "Mill Hill",
            "MILL-A",
            "39° 6′ 0″ N",
            "94-36-00.0 W",
            date(1999, 3, 15),
            60,
        ],
        ["alpine wireless", "Mill Hill", "MILL-A", 39.1, -94.6, "July 1, 2000", "2,000 W"],
        ["Alpine Wireless", "Quarry", "QUARRY-A", "39,3", longitude, "10-Jan-98", "50"],
        ["Alpine Wirless", "Depot", "DEPOT-A", "40.3N", "94.6W", "1/10/98", "0.1 kW"],
    ]
    table = [[None, *row[:5], None, *row[5:], "N/A"] for row in rows]
    sheets = {
        "About": [["Kept by Pat"]],
        "Sites": [["Our sites"], [], header, *table[:2], [], *table[2:]],
    }
    return save_xlsx(path, sheets)


def upload(page, path):
    page.get_by_label("File").set_input_files(path)
    page.get_by_role("button", name="Upload and preview").click()
    expect(page.get_by_text("The file needs the column effective_date")).to_be_visible()
    page.get_by_label("Read column H as").select_option("effective_date")
    page.get_by_role("button", name="Check again").click()


def test_a_messy_workbook_is_matched_mended_previewed_and_imported(
    page, site, manager, tmp_path, monkeypatch
):
    sign_in(page, site, manager)
    page.goto(f"{site}/import/")
    assert accessibility_faults(page) == []
    page.get_by_role("link", name="Import Transmitters", exact=True).click()
    assert accessibility_faults(page) == []

    upload(page, messy_workbook(tmp_path / "sites.xlsx", 94.6))
    expect(page.get_by_role("row", name="7 Long 94.6 The minus sign is probably")).to_be_visible()
    assert accessibility_faults(page) == []

    page.get_by_role("link", name="Upload it again").click()
    upload(page, messy_workbook(tmp_path / "sites.xlsx", -94.6))
    expect(page.get_by_text("Did you mean “Alpine Wireless”?")).to_be_visible()
    expect(page.get_by_text("Column J (“Colour”) is not known")).to_be_visible()
    expect(page.locator("rf-map[data-ready]")).to_be_visible()
    page.set_viewport_size(PHONE)
    assert accessibility_faults(page) == []
    assert not Transmitter.objects.exists()

    monkeypatch.setattr(work, "QUICK_BYTES", 0)
    page.get_by_role("button", name="Confirm the import").click()
    expect(page.get_by_role("progressbar")).to_be_visible()
    sweep.run()
    expect(page.get_by_text("Imported: ")).to_be_visible()

    mill = Transmitter.objects.get(name="MILL-A")
    assert (mill.licensee, mill.latitude, mill.longitude) == (manager.licensee, 39.1, -94.6)
    assert history_of(mill) == [("1999-03-15", 1000), ("2000-07-01", 2000)]
    assert history_of(Transmitter.objects.get(name="QUARRY-A")) == [("1998-01-10", 100)]
