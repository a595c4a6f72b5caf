"""Find a sheet's cells in error, such as `#N/A`. Calamine reads them as empty, and an empty cell takes a default."""

import html
import posixpath
import re
import struct
from xml.etree import ElementTree
from zipfile import ZipFile

Errors = dict[tuple[int, int], str]  # by row and column, from 0

NOT_COMPUTED = "#NOT COMPUTED!"
_MOST = 100_000
_TAG = rb"<(?:\w+:)?"
_IN_ERROR = re.compile(rb'%sc ([^<>]*\bt="e"[^<>]*)>(?:%sf\b[^<]*(?:</[\w:]+>)?)?(?:%sv>([^<]*))?' % ((_TAG,) * 3))
_NO_RESULT = re.compile(rb"%sc ([^<>]*)>%sf\b[^<]*(?:</(?:\w+:)?f>)?(?:<v ?/>|<v></v>)?</(?:\w+:)?c>" % (_TAG, _TAG))
_PLACE = re.compile(rb'\br="([A-Z]{1,7})([0-9]{1,10})"')
_WITH_VALUE = re.compile(rb' r="([A-Z]{1,7})([0-9]{1,10})"[^<>/]*>')
_SHEET_START = b"\x09\x08\x10\x00\x00\x06"
# The records BoolErr and Formula of the xls format, where they hold an error.
_OLD_ERROR = re.compile(rb"\x05\x02\x08\x00(....)..(.)\x01|\x06\x00..(....)..\x02\x00(.)\x00\x00\x00\xff\xff", re.S)
_OLD_NAMES = {0: "#NULL!", 7: "#DIV/0!", 15: "#VALUE!", 23: "#REF!", 29: "#NAME?", 36: "#NUM!", 42: "#N/A"}
_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"


def scan(content: bytes, archive: ZipFile | None, sheet: str, sheets: list[str]) -> tuple[Errors, int, int]:
    """The errors; then the rows and columns that an xlsx sheet spans, which the other formats bound themselves."""
    if archive is None:
        return _in_xls(content, sheets.index(sheet)), 0, 0
    if "content.xml" in archive.namelist():
        return _in_ods(archive.read("content.xml"), sheet), 0, 0
    return _in_xlsx(archive.read(_sheet_path(archive, sheet)))


def _sheet_path(archive: ZipFile, sheet: str) -> str:
    sheets = ElementTree.fromstring(archive.read("xl/workbook.xml")).iterfind(".//{*}sheet")
    links = {s.get("name"): link for s in sheets for key, link in s.items() if key.endswith("}id")}
    parts = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    target = {part.get("Id"): part.get("Target", "") for part in parts}[links[sheet]]
    return posixpath.join("xl", target).lstrip("/")


def _in_xlsx(xml: bytes) -> tuple[Errors, int, int]:
    found = [(cell[1], cell[2] or b"#N/A") for cell in _IN_ERROR.finditer(xml)] if b't="e"' in xml else []
    if re.search(rb"[<:]f[ >]", xml):
        found += [(cell[1], NOT_COMPUTED.encode()) for cell in _NO_RESULT.finditer(xml) if b't="str"' not in cell[1]]
    errors = {}
    for attributes, name in found:
        if place := _PLACE.search(attributes):
            errors[int(place[2]) - 1, _column(place[1]) - 1] = html.unescape(name.decode())
    letters, height = set(), 0
    for cell in _WITH_VALUE.finditer(xml):
        letters.add(cell[1])
        height = max(height, int(cell[2]))
    return errors, height, max(map(_column, letters), default=0)


def _column(letters: bytes) -> int:
    return sum((letter - 64) * 26**place for place, letter in enumerate(reversed(letters)))


def _in_xls(content: bytes, position: int) -> Errors:
    """The workbook's own records come first, then those of each sheet."""
    errors = {}
    for record in _OLD_ERROR.finditer(b"".join(content.split(_SHEET_START)[position + 2 : position + 3])):
        row, column = struct.unpack("<HH", record[1] or record[3])
        if name := _OLD_NAMES.get(ord(record[2] or record[4])):
            errors[row, column] = name
    return errors


def _in_ods(xml: bytes, sheet: str) -> Errors:
    errors: Errors = {}
    if b'value-type="error"' not in xml:
        return errors
    tables = ElementTree.fromstring(xml).iter(f"{_TABLE}table")
    row = 0
    for line in (r for t in tables if t.get(f"{_TABLE}name") == sheet for r in t.iter(f"{_TABLE}table-row")):
        height, column = int(line.get(f"{_TABLE}number-rows-repeated", 1)), 0
        for cell in line:
            width = int(cell.get(f"{_TABLE}number-columns-repeated", 1))
            if any(key.endswith("value-type") and kind == "error" for key, kind in cell.items()):
                name = "#" + "".join(cell.itertext()).lstrip("#")
                for step in range(min(height * width, _MOST - len(errors))):
                    errors[row + step // width, column + step % width] = name
            column += width
        row += height
    return errors
