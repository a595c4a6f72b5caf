"""The sheets of an xlsx, xls or ods workbook."""

import io
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from escompte.errors import Fault, StudyError
from escompte.study import cell_errors, text
from escompte.study.grid import Grid, Recognise, Row, find_header, headed, with_rows
from escompte.study.source import ZIP_ERRORS, Source, open_zip

_ZIP, _OLD_EXCEL = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
# A sheet is held whole from its first cell to its last, however few lie between.
MOST_CELLS = 100_000_000


def is_workbook(content: bytes) -> bool:
    """By its first bytes, since files are often misnamed."""
    return content.startswith((_ZIP, _OLD_EXCEL))


def open_workbook(source: Source, file: str, content: bytes) -> "Workbook":
    """A study may name many sheets of one workbook, which is unpacked once."""
    if file not in source.opened:
        source.opened[file] = Workbook(source, file, content)
    workbook: Workbook = source.opened[file]
    return workbook


class Workbook:
    def __init__(self, source: Source, file: str, content: bytes) -> None:
        from python_calamine import CalamineWorkbook, SheetTypeEnum

        self.file = file
        self._source = source
        self._content = content
        self._archive: zipfile.ZipFile | None = None
        with self._guarded():
            if content.startswith(_ZIP):
                self._archive = open_zip(content, file)
                source.count_unpacked(file, sum(entry.file_size for entry in self._archive.infolist()))
                # Calamine would unpack past the sizes that the entries declare.
                methods = {entry.compress_type for entry in self._archive.infolist()}
                if methods - {zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED} or self._archive.testzip():
                    raise zipfile.BadZipFile
            self._book = CalamineWorkbook.from_filelike(io.BytesIO(content))
            self.sheets = [sheet.name for sheet in self._book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]

    def find(self, name: str) -> str | None:
        """The sheet of this name, in any case."""
        return next((sheet for sheet in self.sheets if sheet.strip().casefold() == name.strip().casefold()), None)

    def label(self, sheet: str) -> str:
        return self.file if len(self.sheets) == 1 else f"{self.file}, sheet {sheet}"

    def rows(self, sheet: str) -> list[Row]:
        """Numbered as a spreadsheet shows them, from column A. A cell in error holds its error's name."""
        with self._guarded():
            errors, height, width = cell_errors.scan(self._content, self._archive, sheet, self._book.sheet_names)
            if height * width > MOST_CELLS:
                message = f"it spans {height:,} rows and {width:,} columns. Delete the cells far from the table."
                raise StudyError([Fault(self.label(sheet), None, None, message)])
            self._source.count_rows(height)
            rows: list[list[Any]] = self._book.get_sheet_by_name(sheet).to_python(skip_empty_area=False)
        self._source.count_rows(max(len(rows) - height, 0))
        for (row, column), error in errors.items():
            if row < len(rows) and column < len(rows[row]) and rows[row][column] == "":
                rows[row][column] = error
        return list(enumerate(rows, 1))

    def split(self, recognise: Recognise, sheet: str | None) -> Grid:
        """With no `sheet`, the only one that holds such a table."""
        found = self.find(sheet) if sheet else None
        if sheet and not found:
            raise self._refusal(f"it has no sheet {text.quoted(sheet)}. {text.suggestion(sheet, self.sheets)}")
        rows = {name: self.rows(name) for name in ([found] if found else self.sheets)}
        headers = {name: find_header(cells, recognise) for name, cells in rows.items()}
        best = max((header.known for header in headers.values()), default=0)
        likely = [
            name for name, header in headers.items() if header.top and header.known >= min(best, max(2, best / 2))
        ]
        if len(likely) > 1 or not rows:
            raise self._refusal(f"the table could be on the sheets {text.listed(likely)}. Name one as its `sheet`.")
        name = next(iter(likely or rows))
        grid = headed(self.label(name), headers[name].top, ("workbook",))
        return with_rows(grid, rows[name][grid.header_line :])

    def _refusal(self, message: str) -> StudyError:
        return StudyError([Fault(self.file, None, None, message)])

    @contextmanager
    def _guarded(self) -> Iterator[None]:
        from python_calamine import CalamineError

        try:
            yield
        except BaseException as error:
            # A panic in Rust has no class that can be imported.
            expected = (CalamineError, *ZIP_ERRORS, SyntaxError, LookupError, OverflowError)
            if isinstance(error, expected) or type(error).__name__ == "PanicException":
                problem = (
                    "this is not a workbook, or it is damaged or has a password. Save it again as xlsx, with none."
                )
                raise self._refusal(problem) from None
            raise
