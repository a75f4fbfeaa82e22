"""What calamine does not tell of a workbook: its size, its error values, formulas with no value, hidden cells."""

import io
import posixpath
import re
import zipfile
from dataclasses import dataclass, field
from typing import Self
from xml.etree import ElementTree
from xml.parsers import expat

from app.limits import Limits

Place = tuple[int, int]

BLANK_CELL = re.compile(rb"<(?:\w+:)?c\s[^<>]*(?:/>|></(?:\w+:)?c>)")
BLANK_ROW = re.compile(rb"<(?:\w+:)?row\s[^<>]*(?:/>|>\s*</(?:\w+:)?row>)")
MAY_BE_FLAWED = re.compile(rb"""=\s*["']e["']|<(?:\w+:)?f[\s>/]|hidden\s*=\s*["'][1t]""")
ERROR_TEXT = re.compile(r"#[^\W\d][\w/]*[!?]?|\w+:\d{3}")
NOT_CALCULATED = re.compile(rb"""fullCalcOnLoad\s*=\s*["'][1t]|calc(?:OnSave|Completed)\s*=\s*["'][0f]""")
TRUE = ("1", "true")


@dataclass
class Flaws:
    """Those of one sheet. Rows and columns count from 0."""

    errors: dict[Place, str] = field(default_factory=dict)
    formulas: dict[Place, str] = field(default_factory=dict)
    """Those that were saved without their value."""
    hidden_rows: list[range] = field(default_factory=list)
    hidden_columns: list[range] = field(default_factory=list)
    merged: list[tuple[Place, Place]] = field(default_factory=list)
    """The first and last cell of each range, in an .ods."""


def survey(data: bytes, archive: zipfile.ZipFile | None, limits: Limits) -> dict[str, Flaws]:
    """Return the flaws of each sheet by its name. Refuse a sheet whose cells span more than calamine may allocate."""
    if archive is None:
        return _survey_xls(data, limits)
    found: dict[str, Flaws] = {}
    titles = _sheet_titles(archive)
    for name in archive.namelist():
        if name.endswith((".png", ".jpg", ".jpeg", ".bin")):
            continue
        xml = archive.read(name)  # Reading each part also checks its declared size.
        if b"sheetData" in xml[:100_000]:
            _require_span(*_xlsx_span(xml), limits)
            if MAY_BE_FLAWED.search(xml):
                found[titles.get(name, name)] = _XlsxScan(_is_calculated(archive)).over(xml).flaws
        elif b":table-row" in xml:
            found |= _OdsScan(limits).over(xml).sheets
    return found


def _is_calculated(archive: zipfile.ZipFile) -> bool:
    """A library that cannot calculate stores 0 for a formula, and asks the program that opens the file to do it.

    Excel may keep that request, but adds the order in which it calculated. LibreOffice writes neither.
    """
    names = archive.namelist()
    is_asked = "xl/workbook.xml" in names and NOT_CALCULATED.search(archive.read("xl/workbook.xml"))
    return not is_asked or "xl/calcChain.xml" in names


def _require_span(rows: int, columns: int, limits: Limits, before: int = 0) -> None:
    limits.require_dense(before + rows * max(1, columns - 1), 1, "The spreadsheet's used range")


def _sheet_titles(archive: zipfile.ZipFile) -> dict[str, str]:
    """Return the title of each sheet of an .xlsx by the name of its part."""
    if not {"xl/workbook.xml", "xl/_rels/workbook.xml.rels"} <= set(archive.namelist()):
        return {}
    links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    parts = {link.get("Id"): posixpath.normpath(posixpath.join("/xl", link.get("Target", "")))[1:] for link in links}
    return {
        parts.get(value, ""): sheet.get("name", "")
        for sheet in ElementTree.fromstring(archive.read("xl/workbook.xml")).iterfind(".//{*}sheet")
        for key, value in sheet.items()
        if key.endswith("}id")
    }


def _column_number(letters: bytes) -> int:
    return sum((byte & 31) * 26**k for k, byte in enumerate(letters[::-1])) - 1


def _xlsx_span(xml: bytes) -> Place:
    """Cells that only have a format take no room."""
    xml = BLANK_ROW.sub(b"", BLANK_CELL.sub(b"", xml))
    columns = list(map(_column_number, set(re.findall(rb"""\sr\s*=\s*["']([A-Za-z]{1,9})\d""", xml)))) or [0]
    rows = list(map(int, set(re.findall(rb"""\sr\s*=\s*["'][A-Za-z]*(\d{1,12})""", xml)))) or [0]
    return max(rows) - min(rows) + 1, max(columns) - min(columns) + 1


class _Scan:
    """One pass over the XML of a sheet."""

    def __init__(self) -> None:
        self.flaws, self.row, self.column = Flaws(), -1, -1

    def over(self, xml: bytes) -> Self:
        parser = expat.ParserCreate()
        parser.buffer_text = True
        parser.StartElementHandler = lambda name, attributes: self.start(name.rpartition(":")[2], attributes)
        parser.EndElementHandler = lambda name: self.end(name.rpartition(":")[2])
        parser.CharacterDataHandler = self.text
        parser.Parse(xml, True)
        return self

    def start(self, tag: str, attributes: dict[str, str]) -> None: ...
    def end(self, tag: str) -> None: ...
    def text(self, text: str) -> None: ...


class _XlsxScan(_Scan):
    def __init__(self, is_calculated: bool) -> None:
        super().__init__()
        self.no_values = ("",) if is_calculated else ("", "0")
        self.tag, self.type, self.parts = "", "", dict[str, str]()

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        self.tag, is_hidden = tag, attributes.get("hidden") in TRUE
        if tag == "c":
            letters = attributes.get("r", "").rstrip("0123456789")
            self.column = _column_number(letters.encode()) if letters else self.column + 1
            self.type, self.parts = attributes.get("t", "n"), {}
        elif tag == "f":
            self.parts["f"] = ""
        elif tag == "row":
            self.row, self.column = int(attributes.get("r", self.row + 2)) - 1, -1
            self.flaws.hidden_rows += [range(self.row, self.row + 1)] * is_hidden
        elif tag == "col" and is_hidden:
            self.flaws.hidden_columns.append(range(int(attributes["min"]) - 1, int(attributes["max"])))

    def text(self, text: str) -> None:
        self.parts[self.tag] = text.strip()

    def end(self, tag: str) -> None:
        self.tag = ""
        if tag == "c" and self.type == "e":
            self.flaws.errors[self.row, self.column] = self.parts.get("v", "")
        elif tag == "c" and "f" in self.parts and self.type == "n" and self.parts.get("v", "") in self.no_values:
            self.flaws.formulas[self.row, self.column] = "=" + self.parts["f"]


class _OdsScan(_Scan):
    def __init__(self, limits: Limits) -> None:
        super().__init__()
        self.limits, self.sheets = limits, dict[str, Flaws]()
        self.next_row = self.declared = self.rows = self.columns = self.before = 0
        self.is_zero = False
        self.computed: Place | None = None
        """The cell at hand, if its text may be an error value. OpenOffice gives that no type, and the value 0."""

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        is_hidden = attributes.get("table:visibility", "visible") != "visible"
        repeated = attributes.get("table:number-rows-repeated") or attributes.get("table:number-columns-repeated")
        repeats = int(repeated or 1)
        if tag == "table":
            self.before += self.rows * self.columns
            self.next_row = self.declared = self.rows = self.columns = 0
            self.flaws = self.sheets[attributes.get("table:name", "")] = Flaws()
        elif tag == "table-column":
            self.flaws.hidden_columns += [range(self.declared, self.declared + repeats)] * is_hidden
            self.declared += repeats
        elif tag == "table-row":
            self.row, self.next_row, self.column = self.next_row, self.next_row + repeats, 0
            self.flaws.hidden_rows += [range(self.row, self.next_row)] * is_hidden
        elif tag in ("table-cell", "covered-table-cell"):
            self._cell(attributes, repeats)
        elif tag == "p" and self.is_zero and self.computed:  # A program that worked out a 0 also shows it.
            self.flaws.formulas.pop(self.computed, None)

    def _cell(self, attributes: dict[str, str], repeats: int) -> None:
        place = self.row, self.column
        self.column += repeats
        is_number = attributes.get("office:value-type", "float") == "float"
        self.computed = place if "table:formula" in attributes else None
        self.is_zero = attributes.get("office:value") in ("0", "0.0")
        has_value = not self.is_zero and any(key.endswith("value") for key in attributes)
        if attributes.get("calcext:value-type") == "error":
            self.computed = place
            self.flaws.errors[place] = ""
        elif "table:formula" in attributes and is_number and not has_value:
            self.flaws.formulas[place] = attributes["table:formula"].removeprefix("of:")
        if any(key.endswith(("value", "value-type", "formula")) for key in attributes):
            self.rows, self.columns = self.next_row, max(self.columns, self.column)
            _require_span(self.rows, self.columns, self.limits, self.before)
        down, across = (int(attributes.get(f"table:number-{each}-spanned", 1)) - 1 for each in ("rows", "columns"))
        for i in range(self.row, max(self.row + 1, self.rows)) if down or across else ():
            self.flaws.merged.append(((i, place[1]), (i + down, place[1] + across)))

    def text(self, text: str) -> None:
        if self.computed and ERROR_TEXT.fullmatch(text.strip()):
            self.flaws.errors[self.computed] = text.strip()


def _survey_xls(data: bytes, limits: Limits) -> dict[str, Flaws]:
    import xlrd  # Seldom needed.

    found = {}
    for sheet in xlrd.open_workbook(file_contents=data, formatting_info=True, ragged_rows=True, logfile=io.StringIO()):
        flaws = found[sheet.name] = Flaws()
        _require_span(sheet.nrows, sheet.ncols, limits)
        for i in range(sheet.nrows):
            for j, (kind, value) in enumerate(zip(sheet.row_types(i), sheet.row_values(i), strict=True)):
                if kind == xlrd.XL_CELL_ERROR:
                    flaws.errors[i, j] = xlrd.error_text_from_code.get(value, "")
                elif kind == xlrd.XL_CELL_TEXT and not value:  # What programs that do not calculate save for a formula.
                    flaws.formulas[i, j] = "="
        flaws.hidden_rows = [range(i, i + 1) for i, row in sheet.rowinfo_map.items() if row.hidden]
        flaws.hidden_columns = [range(j, j + 1) for j, column in sheet.colinfo_map.items() if column.hidden]
    return found
