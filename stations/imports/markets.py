"""The FCC's county-to-market table. Its BTAs are Rand McNally's, so we do not ship it."""

from collections import defaultdict
from itertools import chain

from core.tables import BadFile, Batches, Column, ImportRun, cells
from core.values import parse_fips
from rulebook.geography import counties
from stations.area_codes import market_code
from stations.models.areas import Market
from stations.services.area_book import AreaBook

COLUMNS = (
    Column(
        "fips", cells.Parsed(parse_fips, "A county's FIPS code"), required=True, example="08031"
    ),
    Column("bta", cells.Text(), help="The number of its Basic Trading Area.", example="110"),
    Column("county", cells.Text(), example="Denver"),
)
OTHER_COLUMNS = "STATE 2KPOPULATION RPC MTA REA EAG_220 EAG_700 MEA EA PSR CMA VPC CEA"


def load_markets(run: ImportRun, batches: Batches) -> None:
    book = AreaBook(run.actor)
    listed = _counties_by_market(run, batches)
    if not listed and not run.failed:
        raise BadFile("The file puts no county in a Basic Trading Area.")
    on_file = Market.objects.in_bulk(field_name="code")
    for code, codes in sorted(listed.items()):
        if not book.set_market(on_file.get(code), code, sorted(codes)):
            run.unchanged()
        else:
            count = run.changed if code in on_file else run.added
            count(None, code, f"{len(codes)} {'county' if len(codes) == 1 else 'counties'}")
    book.place_markets()
    book.close()


def _counties_by_market(run: ImportRun, batches: Batches) -> dict[str, set[str]]:
    listed: dict[str, set[str]] = defaultdict(set)
    for row in chain.from_iterable(batches):
        if row["bta"] in ("", "0"):
            county = f"{row['county']} ({row['fips']})".strip()
            run.skip("In no BTA. Newer counties go with the older ones they came from", county)
        elif not counties.is_known(row["fips"]):
            run.refuse(row, "fips", "No county has this code.")
        elif code := market_code(row["bta"]):
            listed[code].add(row["fips"])
        else:
            run.refuse(row, "bta", "A Basic Trading Area is a number, like 166.")
    return listed
