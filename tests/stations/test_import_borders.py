from pathlib import Path

import numpy as np
import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from core.access import COMMAND_LINE
from core.models import Event
from core.tables import run_import
from dashboard.kinds import IMPORT_KINDS
from plans.exports.checks import SITE_CHECKS
from stations.imports.borders import BORDERS
from stations.models.borders import BorderLine
from stations.selectors.borders import border_lines
from tests.support.borders import fcc_file, fcc_lines, kml_of, save_kmz
from tests.support.people import api_of, client_of
from tests.support.tables import causes

pytestmark = pytest.mark.django_db
PLANS = Path(__file__).parent / "files" / "border-plans.csv"
ROAD = [(-104.99, 39.74), (-105.35, 40.05)]


@pytest.fixture(scope="module")
def canada(shared_data):
    return fcc_lines(shared_data, "Canada")


@pytest.fixture(scope="module")
def mexico(shared_data):
    return fcc_lines(shared_data, "Mexico")[0]


@pytest.fixture
def load(tmp_path):
    def load(lines):
        return run_import(BORDERS, save_kmz(tmp_path / "b.kmz", kml_of(lines)), actor=COMMAND_LINE)

    return load


def checks_of_canada():
    rows = SITE_CHECKS.rows(COMMAND_LINE, SITE_CHECKS.select(COMMAND_LINE))
    return {row["plan"]: row for row in rows if row["subject"] == "Canada"}


def test_sites_near_a_sea_border_are_flagged_with_or_without_the_line(alpine, shared_data):
    assert run_import(IMPORT_KINDS["plans"], PLANS, actor=COMMAND_LINE).saved
    for row in checks_of_canada().values():
        assert (row["result"], "approximate" in row["explanation"]) == ("flagged", True)

    report = run_import(BORDERS, fcc_file(shared_data, "Canada"), actor=COMMAND_LINE)
    assert (report.added, report.samples[0].label) == (1, "Border with Canada")
    assert "Mexico stay approximate" in report.warnings[1]
    rows = checks_of_canada()
    for plan, kilometers in {"Burien": 112.9, "Renton": 118.6, "Craig AK": 95.3}.items():
        assert (rows[plan]["result"], rows[plan]["blocks_start"]) == ("flagged", False)
        assert rows[plan]["explanation"].startswith(f"The site is {kilometers} km from the border")


def test_a_later_file_replaces_that_country_only(load, canada, mexico):
    assert load([*canada, mexico]).added == 2
    assert load([mexico]).unchanged == 1
    before = border_lines()
    assert load([mexico + np.array([0, 0.005])]).changed == 1
    after = border_lines()
    moved = before["Mexico"].distance_m(32, -110) - after["Mexico"].distance_m(32, -110)
    assert moved == pytest.approx(554, abs=5)
    assert after["Canada"].lines == before["Canada"].lines
    assert Event.objects.filter(action="border.imported").count() == 3


def test_pieces_may_come_in_any_order_and_stray_lines_are_left_out(load, mexico):
    report = load([mexico[20_000:][::-1], ROAD, mexico[:20_001]])
    assert (causes(report), report.added, report.skipped_count) == ([], 1, 1)
    assert border_lines()["Mexico"].distance_m(39.74, -104.99) > 800_000


def without(points, west, east):
    return points[(points[:, 0] < west) | (points[:, 0] > east)]


@pytest.mark.parametrize(
    ("damage", "cause"),
    [
        (lambda alaska, main: [main], "from the Arctic coast to Cape Muzon"),
        (lambda alaska, main: [alaska], "from Cape Flattery to Georges Bank"),
        (lambda alaska, main: [alaska, main[:-100]], "no unbroken line"),
        (lambda alaska, main: [alaska, main[:9000], main[9100:]], "no unbroken line"),
        (lambda alaska, main: [alaska, without(main, -124.5, -122)], "jumps"),
        (lambda alaska, main: [alaska, without(main, -89, -85)], "jumps"),
        (
            lambda alaska, main: [alaska, main + np.outer(np.hanning(len(main)), [0, 0.1])],
            "leaves the border",
        ),
    ],
    ids=["no Alaska", "only Alaska", "cut short", "a gap", "no strait", "no lake", "moved"],
)
def test_a_part_of_a_border_is_refused(load, canada, damage, cause):
    (problem,) = causes(load(damage(*canada)))
    assert "not the whole border with Canada" in problem
    assert cause in problem
    assert not BorderLine.objects.exists()


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (kml_of([ROAD]), "follow neither border"),
        (kml_of([[(-180, 0), (180, 0)] * 3]), "far more lines"),
        (kml_of([]), "has no lines"),
        (kml_of([[(49, -110), (49, -111)]]), "“49,-110,0” in the file is not a longitude"),
        (kml_of([[("nan", 49), (-111, 49)]]), "is not a longitude"),
        (kml_of([ROAD])[:-20], "is damaged"),
        ('<?xml version="1.0" encoding="x"?><kml/>', "is damaged"),
        ("latitude,longitude\n49,-110\n", "not KMZ or KML"),
    ],
    ids=lambda value: value[-20:],
)
@pytest.mark.parametrize("zipped", [True, False])
def test_a_wrong_file_is_refused_with_its_cause(tmp_path, content, cause, zipped):
    path = tmp_path / "border"
    save_kmz(path, content) if zipped else path.write_text(content)
    assert cause in causes(run_import(BORDERS, path, actor=COMMAND_LINE))[0]


def test_a_broken_zip_leaves_the_line_on_file(tmp_path, shared_data):
    whole = fcc_file(shared_data, "Mexico")
    run_import(BORDERS, whole, actor=COMMAND_LINE)
    kept, content = BorderLine.objects.get().sha256, whole.read_bytes()
    (tmp_path / "half").write_bytes(content[:300_000])
    (tmp_path / "holed").write_bytes(content[:300_000] + bytes(100) + content[300_100:])
    save_kmz(tmp_path / "other", "HD|1|", member="HD.dat")
    for name, cause in {"half": "not a whole zip", "holed": "damaged", "other": "no .kml"}.items():
        assert cause in causes(run_import(BORDERS, tmp_path / name, actor=COMMAND_LINE))[0]
    assert BorderLine.objects.get().sha256 == kept


def test_only_an_administrator_is_offered_it_or_may_run_it(tmp_path, manager, administrator):
    path = save_kmz(tmp_path / "b.kmz", kml_of([ROAD]))
    assert causes(run_import(BORDERS, path, actor=manager)) == [
        "Only an administrator can do that."
    ]
    for user, is_allowed in ((manager, False), (administrator, True)):
        assert (b"FCC border line" in client_of(user).get("/import/").content) == is_allowed
        body = {"kind": "borders", "file": SimpleUploadedFile("b.kmz", path.read_bytes())}
        answer = api_of(user).post("/api/v1/imports/", body, format="multipart")
        assert answer.status_code == (201 if is_allowed else 403)
