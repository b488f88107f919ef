"""The awkward text that fills every free-text field, and the words that mark private things."""

import re

TAG = "<i x='\"'>"
FORMULA = "=1+1"
# Each would begin a header of a mail, or a property of a calendar, if a line break got through.
SMUGGLED = "X-Planted"

# What each marks is private to Alpine, but for the cases that it shares with its partner.
MARKERS = {
    "zqshared": "a case that Alpine shares with its partner, and the money between them",
    "zqcase": "a case that only Alpine has a part in",
    "zqundisclosed": "a case that a change of records has yet to disclose to Elm",
    "zqnote": "an internal note, or the reason for moving a target",
    "zqplan": "a plan, its notices and its evidence",
    "zqsilent": "a transmitter that has never been on the air",
    "zqflag": "the reason for an unplanned rise in power",
    "zqmail": "Alpine's own mail",
    "zqaccount": "an account, a token or an upload",
    "zqunmatched": "incoming mail that answers nothing",
}


def line(words):
    """A formula, markup, both quotes, an entity and the separators of CSV and iCalendar."""
    return f"{FORMULA} {words} {TAG}&lt;,;\\"


def paragraph(words):
    return f"{line(words)}\r\n{SMUGGLED}: 1\n</script></textarea>]]> {{{{ 7|add:7 }}}} %s Peña 東"


def markers_in(text):
    return set(re.findall("|".join(MARKERS), text.lower()))


MAY_READ = {
    "anonymous": set(),
    "outsider": set(),
    "undisclosed": set(),
    "partner": {"zqshared", "zqundisclosed"},
    "manager": set(MARKERS) - {"zqunmatched"},
    "administrator": set(MARKERS),
}
