"""An xlsx writer that streams. openpyxl must finish a workbook before it gives the first byte."""

import re
import zipfile
from collections.abc import Iterable, Iterator
from datetime import date, datetime
from decimal import Decimal

from core.chunks import chunks
from core.tables.guard import guard_typed
from core.tables.writers.table import Table, as_text, column_letter, is_number, xml_text

_XML = '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n'
_SCHEMAS = "http://schemas.openxmlformats.org"
_MAIN = f'xmlns="{_SCHEMAS}/spreadsheetml/2006/main"'
_RELATION = f"{_SCHEMAS}/officeDocument/2006/relationships"
_TYPE = "application/vnd.openxmlformats-officedocument.spreadsheetml"
_EPOCH = date(1899, 12, 30)
# Excel counts a 29 February 1900, so earlier days have no agreed number.
_FIRST_NUMBERED_DAY = date(1900, 3, 1)
# Excel reads _x000D_ in text as an escaped character, unless its underscore is escaped in turn.
_LOOKS_ESCAPED = re.compile("_(?=x[0-9A-Fa-f]{4}_)")

# Places in the list of cell formats below.
_HEADING, _DATE, _MONEY, _TEXT = 1, 2, 3, 4
_STYLES = (
    f"<styleSheet {_MAIN}>"
    '<numFmts count="1"><numFmt numFmtId="164" formatCode="yyyy\\-mm\\-dd"/></numFmts>'
    '<fonts count="2"><font><sz val="11"/><name val="Calibri"/></font>'
    '<font><b/><sz val="11"/><name val="Calibri"/></font></fonts>'
    '<fills count="2"><fill><patternFill patternType="none"/></fill>'
    '<fill><patternFill patternType="gray125"/></fill></fills>'
    '<borders count="1"><border/></borders>'
    '<cellStyleXfs count="1"><xf/></cellStyleXfs>'
    '<cellXfs count="5"><xf/><xf fontId="1" applyFont="1"/>'
    '<xf numFmtId="164" applyNumberFormat="1"/><xf numFmtId="2" applyNumberFormat="1"/>'
    '<xf numFmtId="49" applyNumberFormat="1"/></cellXfs>'
    '<cellStyles count="1"><cellStyle name="Normal" xfId="0" builtinId="0"/></cellStyles>'
    "</styleSheet>"
)
_CONTENT_TYPES = (
    f'<Types xmlns="{_SCHEMAS}/package/2006/content-types">'
    '<Default Extension="rels" '
    'ContentType="application/vnd.openxmlformats-package.relationships+xml"/>'
    f'<Override PartName="/xl/workbook.xml" ContentType="{_TYPE}.sheet.main+xml"/>'
    f'<Override PartName="/xl/styles.xml" ContentType="{_TYPE}.styles+xml"/>'
    f'<Override PartName="/xl/worksheets/sheet1.xml" ContentType="{_TYPE}.worksheet+xml"/>'
    "</Types>"
)


class _Pipe:
    """A file that cannot seek, which makes `zipfile` write strictly forwards."""

    def __init__(self) -> None:
        self._written: list[bytes] = []

    def write(self, data: bytes) -> int:
        self._written.append(data)
        return len(data)

    def flush(self) -> None:
        """Nothing is buffered on the way in."""

    def close(self) -> None:
        """What was written stays to be drained."""

    def drain(self) -> bytes:
        written, self._written = self._written, []
        return b"".join(written)


def write_xlsx(table: Table) -> Iterator[bytes]:
    pipe = _Pipe()
    with zipfile.ZipFile(pipe, "w", zipfile.ZIP_DEFLATED, compresslevel=3) as archive:
        for name, content in _fixed_parts(table.title).items():
            archive.writestr(name, _XML + content)
        with archive.open("xl/worksheets/sheet1.xml", "w") as sheet:
            for xml in _sheet(table):
                sheet.write(xml.encode())
                yield pipe.drain()
    yield pipe.drain()


def _fixed_parts(title: str) -> dict[str, str]:
    sheet_name = xml_text(re.sub(r"[\[\]:*?/\\']", " ", title)[:31])
    return {
        "[Content_Types].xml": _CONTENT_TYPES,
        "_rels/.rels": _relations(officeDocument="xl/workbook.xml"),
        "xl/_rels/workbook.xml.rels": _relations(
            worksheet="worksheets/sheet1.xml", styles="styles.xml"
        ),
        "xl/workbook.xml": f'<workbook {_MAIN} xmlns:r="{_RELATION}"><sheets>'
        f'<sheet name="{sheet_name}" sheetId="1" r:id="worksheet"/></sheets></workbook>',
        "xl/styles.xml": _STYLES,
    }


def _relations(**targets: str) -> str:
    relations = "".join(
        f'<Relationship Id="{kind}" Type="{_RELATION}/{kind}" Target="{target}"/>'
        for kind, target in targets.items()
    )
    return (
        f'<Relationships xmlns="{_SCHEMAS}/package/2006/relationships">{relations}</Relationships>'
    )


def _sheet(table: Table) -> Iterator[str]:
    letters = [column_letter(index) for index in range(len(table.columns))]
    widths = "".join(
        f'<col min="{place}" max="{place}" width="{max(len(name) + 3, 18)}" customWidth="1"/>'
        for place, name in enumerate(table.columns, start=1)
    )
    yield (
        f'{_XML}<worksheet {_MAIN}><sheetViews><sheetView workbookViewId="0">'
        '<pane ySplit="1" topLeftCell="A2" activePane="bottomLeft" state="frozen"/>'
        f"</sheetView></sheetViews><cols>{widths}</cols><sheetData>"
    )
    yield _row(1, letters, table.columns, _HEADING)
    for rows in chunks(enumerate(table.rows, start=2)):
        yield "".join(
            _row(number, letters, map(row.get, table.columns), _TEXT) for number, row in rows
        )
    yield "</sheetData></worksheet>"


def _row(number: int, letters: list[str], values: Iterable[object], text_style: int) -> str:
    cells = "".join(
        f'<c r="{letter}{number}"{_cell(value, text_style)}</c>'
        for letter, value in zip(letters, values, strict=True)
        if value is not None and value != ""
    )
    return f'<row r="{number}">{cells}</row>'


def _cell(value: object, text_style: int) -> str:
    if is_number(value):
        style = f' s="{_MONEY}"' if isinstance(value, Decimal) else ""
        return f"{style}><v>{as_text(value)}</v>"
    # An instant stays text, since a spreadsheet's times have no zone.
    if isinstance(value, date) and not isinstance(value, datetime) and value >= _FIRST_NUMBERED_DAY:
        return f' s="{_DATE}"><v>{(value - _EPOCH).days}</v>'
    text = xml_text(_LOOKS_ESCAPED.sub("_x005F_", guard_typed(as_text(value))))
    return f' s="{text_style}" t="inlineStr"><is><t xml:space="preserve">{text}</t></is>'
