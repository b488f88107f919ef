"""Finds the importer's own stations in an FCC file, which seldom spells a name as people do."""

from collections.abc import Sequence

from accounts import selectors
from accounts.services.licensees import change_licensee
from core.tables import Column, ImportRun, cells
from core.text import name_key
from stations.imports.query_rows import QueryRow
from stations.models.sites import Transmitter

YOUR_CALL_SIGN = Column(
    "your_call_sign",
    cells.Text(),
    help="Any one of your stations in the file. Your licensee takes the FCC's spelling of its "
    "name, so that its stations are filed as yours.",
)


def match_own_licensee(run: ImportRun, rows: Sequence[QueryRow]) -> None:
    """Renaming, unlike a match made for one file, also holds for every later file."""
    own = selectors.licensees(run.actor).filter(pk=run.actor.licensee_id or 0).first()
    call_sign = (run.options[YOUR_CALL_SIGN.name] or "").upper()
    if own is None:
        if call_sign:
            run.refuse(None, "", "The command line has no licensee. Leave out the call sign.")
        return
    if not call_sign:
        is_named = any(name_key(row.licensee) == own.name_key for row in rows)
        if not is_named and not Transmitter.objects.filter(licensee=own).exists():
            run.warn(
                f"No station in this file is licensed to “{own}”, so none will be yours. "
                "If one is, give your call sign and check the file again before you confirm."
            )
        return
    name = _licensee_of(call_sign, rows)
    if not name:
        run.refuse(None, "", f"No licensed station in this file has the call sign {call_sign}.")
    elif name_key(name) != own.name_key:
        if selectors.find_licensee(name) not in (None, own):
            cause = f"{call_sign} is licensed to “{name}”, which is on file as another licensee."
            run.refuse(None, "", cause)
            return
        with run.checking(None):
            change_licensee(actor=run.actor, licensee=own, name=name)
            run.warn(f"Your licensee “{own}” takes the name on {call_sign}'s licence: “{name}”.")


def _licensee_of(call_sign: str, rows: Sequence[QueryRow]) -> str:
    """People drop and add the suffix freely, but an exact match goes first."""
    found = [row for row in rows if row.call_sign == call_sign] or [
        row for row in rows if _stem(row.call_sign) == _stem(call_sign)
    ]
    return max(found, key=lambda row: row.filed).licensee if found else ""


def _stem(call_sign: str) -> str:
    return call_sign.partition("-")[0]
