"""Each figure beside its baseline and its target, and how the rest grow with size."""

from collections.abc import Iterator, Mapping
from typing import Any

Row = tuple[str, str, str, str, bool]
# Our page, the peer's, and the most that ours may take as a multiple of the peer's.
_PAGES = {
    "Today page": ("today", "dashboard", 1 / 50),
    "Case list, first page": ("list", "ticket_list_json_default_open", 1 / 20),
    "Text search": ("search", "text_search_json", 1 / 20),
    "Case page": ("case", "ticket_detail", 1),
    "Logging a complaint": ("log", "create_ticket_form", 2),
}
_ALONE = {
    "outcomes": ("Outcomes of 1,000,000 complaints", "STRtree and geodesics", 3),
    "mail": ("10,000 messages", "bare smtplib", 5),
}
_SIZES = {
    "sqlite-10k": "SQLite, 10,000",
    "sqlite-100k": "SQLite, 100,000",
    "postgresql-10k": "PostgreSQL, 10,000",
    "postgresql-100k": "PostgreSQL, 100,000",
    "postgresql-1m": "PostgreSQL, 1,000,000",
}
_BY_SIZE = {
    "import": "Import of every complaint",
    "export": "Export of every complaint",
    "map": "Map of all towers",
    "common_word": "Search for a word in most cases",
    "no_match": "Filter that matches no case",
    "station_log": "A station's complaint log",
}


def render(figures: Mapping[str, Any]) -> str:
    return f"{_targets(figures)}\n\n{_growth(figures)}".rstrip()


def _growth(figures: Mapping[str, Any]) -> str:
    def cell(found: Mapping[str, float]) -> str:
        if "ms" in found:
            return f"{found['ms']:,.0f} ms"
        return f"{found['seconds']:,.0f} s, {found['mb']:,.0f} MB"

    if not (parts := [part for part in _SIZES if part in figures]):
        return ""
    rows = [["Work", *map(_SIZES.get, parts)], ["---"] * (len(parts) + 1)]
    rows += [
        [work, *(cell(figures[part][name]) for part in parts)] for name, work in _BY_SIZE.items()
    ]
    return "\n".join(f"| {' | '.join(map(str, row))} |" for row in rows)


def _targets(figures: Mapping[str, Any]) -> str:
    lines = ["| Work | Measured | Baseline | Target | Met |", "|---|---|---|---|---|"]
    for *cells, is_met in (*_page_rows(figures), *_bulk_rows(figures)):
        lines.append(f"| {' | '.join(map(str, cells))} | {'yes' if is_met else 'no'} |")
    return "\n".join(lines)


def _page_rows(figures: Mapping[str, Any]) -> Iterator[Row]:
    def ms(part: str, page: str) -> float:
        return float(figures[part][page]["ms"])

    if figures.keys() >= {"peer", "sqlite-100k"}:
        for work, (page, theirs, most) in _PAGES.items():
            baseline = figures["peer"]["results"][theirs]["median_ms"]
            yield _against(work, ms("sqlite-100k", page), "peer", baseline, most, "ms")
    if figures.keys() >= {"postgresql-1m", "postgresql-100k"}:
        for work, (page, _, _) in _PAGES.items():
            large, small = ms("postgresql-1m", page), ms("postgresql-100k", page)
            yield _against(f"{work}: PostgreSQL, 1,000,000", large, "at 100,000", small, 2, "ms")
    for part, fewer in (("sqlite-100k", "sqlite-10k"), ("postgresql-1m", "postgresql-10k")):
        if figures.keys() >= {part, fewer}:
            large, small = ms(part, "api"), ms(fewer, "api")
            yield _against(f"API, first page: {_SIZES[part]}", large, "at 10,000", small, 2, "ms")


def _bulk_rows(figures: Mapping[str, Any]) -> Iterator[Row]:
    for part, (work, name, most) in _ALONE.items():
        if found := figures.get(part):
            yield _against(work, found["seconds"], name, found["baseline_seconds"], most, "s")
    if found := figures.get("sqlite-100k", {}).get("import"):
        measured = f"{found['seconds']:.0f} s, {found['mb']:.0f} MB"
        is_met = found["seconds"] <= 60 and found["mb"] <= 500
        yield "Import of 100,000 complaints", measured, "", "60 s, 500 MB", is_met
    if found := figures.get("recipients"):
        seconds = found["seconds"]
        yield "Recipients of 1,000 plans", f"{seconds:.1f} s", "", "5 s", seconds <= 5


def _against(work: str, ours: float, name: str, baseline: float, most: float, unit: str) -> Row:
    def ratio(multiple: float) -> str:
        return f"{1 / multiple:.3g}× faster" if multiple < 1 else f"{multiple:.2g}× as long"

    places = 0 if unit == "ms" else 1
    return (
        work,
        f"{ours:,.{places}f} {unit}, {ratio(ours / baseline)}",
        f"{name}: {baseline:,.{places}f} {unit}",
        ratio(most),
        ours <= most * baseline,
    )
