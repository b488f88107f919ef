"""An address kept as street, city, state and ZIP code, in a kind that has one column for it."""

from collections.abc import Iterator
from dataclasses import replace

from core import values
from core.tables import cells
from core.tables.kinds import Batches, Column, ImportKind, Row
from core.tables.run import ImportRun

_ADDRESS_COLUMNS = ("address", "postal_address")
_JOINED = "Joined to the address, if your file keeps it apart."
_PARTS = (
    Column("city", cells.Text(100), aliases=("town",), help=_JOINED),
    Column("state", cells.Text(40), help=_JOINED),
    Column(
        "zip",
        cells.Parsed(values.parse_zip, "A ZIP code", ""),
        aliases=("zip code", "postal code"),
        help=_JOINED,
    ),
)


def with_address_parts(kind: ImportKind) -> ImportKind:
    """The kind with the three further columns. Its loader sees only the whole address."""
    address = next((column for column in kind.columns if column.name in _ADDRESS_COLUMNS), None)
    load = kind.load
    if address is None or load is None:
        return kind
    after = kind.columns.index(address) + 1
    return replace(
        kind,
        columns=(*kind.columns[:after], *_PARTS, *kind.columns[after:]),
        load=lambda run, batches: load(run, _joined(run, batches, address)),
    )


def _joined(run: ImportRun, batches: Batches, address: Column) -> Iterator[list[Row]]:
    given = [part.name for part in _PARTS if run.has(part.name)]
    # A "State" alone may be open or closed, and a city alone would replace a whole address.
    if given and (given == ["state"] or not run.has(address.name)):
        run.warn(f"The file has only part of an address, which is left out: {', '.join(given)}.")
        given = []
    for batch in batches:
        for row in batch if given else ():
            region = f"{row['state']} {row['zip']}".strip()
            whole = ", ".join(filter(None, (row[address.name], row["city"], region)))
            try:
                row.values[address.name] = address.type.parse(whole, cells.Style())
            except values.BadValue as refusal:
                run.refuse(row, address.name, str(refusal), value=whole)
        yield batch
