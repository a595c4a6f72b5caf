"""Where a study's files come from: a folder, a zip, or the body of a request."""

import io
import posixpath
import zipfile
import zlib
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

from escompte.errors import Fault, StudyError

STUDY_FILES = ("study.yaml", "study.yml", "study.json", "study.msgpack")
WORKBOOKS = ("study.xlsx", "study.xlsm", "study.ods", "study.xls")  # a study file comes before them
MOST_UNPACKED_BYTES = 4 * 2**30
MOST_ENTRIES = 50_000
ZIP_ERRORS = (zipfile.BadZipFile, zlib.error, RuntimeError, EOFError, ValueError, OSError)


class Source:
    """A study file and the files that it names. It remembers what was read, which is all that a service needs."""

    def __init__(self, main: str, fetch: Callable[[str], bytes], most_bytes: int = MOST_UNPACKED_BYTES) -> None:
        self.main = main
        self.files: dict[str, bytes] = {}
        self.opened: dict[str, Any] = {}  # the workbooks among them
        self.most_bytes = most_bytes
        self.watch_rows: Callable[[int], None] | None = None  # told of rows before they are parsed; it may refuse
        self._fetch = fetch
        self._unpacked: dict[str, int] = {}

    def read(self, name: str) -> bytes:
        """Raises `OSError`, whose `strerror` is fit to show."""
        name = _normal(name)
        if name not in self.files:
            self.files[name] = self._fetch(name)
        return self.files[name]

    def count_rows(self, rows: int) -> None:
        if self.watch_rows:
            self.watch_rows(rows)

    def count_lines(self, content: bytes) -> None:
        if self.watch_rows:
            self.watch_rows(max(content.count(b"\n"), content.count(b"\r")))

    def count_unpacked(self, file: str, size: int) -> None:
        """Before an archive is unpacked. Those inside one another share one limit."""
        self._unpacked[file] = size
        if sum(self._unpacked.values()) > self.most_bytes:
            raise _refusal(file, f"it unpacks to more than the limit of {self.most_bytes:,} bytes. Split the study.")


def to_zip(main: str, files: Mapping[str, bytes]) -> bytes:
    """The same bytes for the same files. The zip's comment names the study file."""
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        archive.comment = main.encode()
        for name, content in sorted(files.items()):
            archive.writestr(zipfile.ZipInfo(name), content, zipfile.ZIP_DEFLATED, compresslevel=1)
    return buffer.getvalue()


def from_path(path: Path) -> Source:
    """A folder, its study file or workbook, or a zip of the folder."""
    try:
        if path.is_dir():
            main = next((name for name in (*STUDY_FILES, *WORKBOOKS) if (path / name).is_file()), None)
            if main is None:
                raise _refusal(
                    str(path), "this folder has no study.yaml or study.xlsx. `escompte init` writes one to start from."
                )
            path = path / main
        elif path.suffix.lower() == ".zip":
            return from_zip(path.read_bytes(), path.name)
        source = Source(path.name, lambda name: read_beside(path, name))
        source.read(source.main)
    except OSError as error:
        raise _refusal(
            str(path), f"{error.strerror}. Name a study's folder, its study.yaml, its zip or its workbook."
        ) from None
    return source


def from_zip(content: bytes, label: str = "study.zip", most_bytes: int = MOST_UNPACKED_BYTES) -> Source:
    """Nothing is unpacked to disk and names are only looked up, so a study cannot reach outside its archive."""
    archive = open_zip(content, label)
    if is_zipped_workbook(archive):
        return from_document("study.xlsx", content, most_bytes)
    entries = {_normal(_entry_name(entry)): entry for entry in archive.infolist() if not entry.is_dir()}
    folder, main = posixpath.split(_find_study_file(archive.comment.decode(errors="replace"), list(entries), label))

    def fetch(name: str) -> bytes:
        entry = entries.get(_normal(posixpath.join(folder, name)))
        if entry is None:
            raise OSError(0, "No such file in the archive")
        return unpack(archive, entry)

    source = Source(main, fetch, most_bytes)
    source.count_unpacked(label, sum(entry.file_size for entry in entries.values()))
    return source


def open_zip(content: bytes, label: str) -> zipfile.ZipFile:
    try:
        archive = zipfile.ZipFile(io.BytesIO(content))
    except ZIP_ERRORS:
        raise _refusal(label, "this is not a zip file or a workbook, or it is damaged. Save it again.") from None
    if len(archive.infolist()) > MOST_ENTRIES:
        raise _refusal(label, f"it holds more files than the limit of {MOST_ENTRIES:,}. Zip the study's files alone.")
    return archive


def is_zipped_workbook(archive: zipfile.ZipFile) -> bool:
    return not {"xl/workbook.xml", "content.xml"}.isdisjoint(archive.namelist())


def unpack(archive: zipfile.ZipFile, entry: zipfile.ZipInfo) -> bytes:
    """Raises `OSError`, whose `strerror` is fit to show."""
    # Python unpacks the other methods with no bound, whatever size the entry declares.
    if entry.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        raise OSError(0, "The archive's copy is not compressed with Deflate, the usual method")
    try:
        with archive.open(entry) as file:
            return file.read(entry.file_size + 1)
    except ZIP_ERRORS:
        raise OSError(0, "The archive's copy is damaged or has a password") from None


def from_document(name: str, content: bytes, most_bytes: int = MOST_UNPACKED_BYTES) -> Source:
    """A study file alone, whose tables must be inline, or sheets of it."""

    def fetch(wanted: str) -> bytes:
        if wanted != name:
            raise OSError(0, "A study sent without a zip has no other file")
        return content

    return Source(name, fetch, most_bytes)


def _find_study_file(comment: str, names: list[str], label: str) -> str:
    if comment in names:
        return comment
    found = [name for name in names if posixpath.basename(name) in STUDY_FILES]
    found = found or [name for name in names if posixpath.basename(name) in WORKBOOKS]
    depth = min((name.count("/") for name in found), default=0)
    top = [name for name in found if name.count("/") == depth]
    if len(top) != 1:
        problem = f"it holds several studies ({', '.join(top[:10])})" if top else "it holds no study.yaml"
        raise _refusal(label, f"{problem}. Zip the folder of one study.")
    return top[0]


def _entry_name(entry: zipfile.ZipInfo) -> str:
    """Info-ZIP and macOS write UTF-8 names without the flag that says so."""
    try:
        return entry.filename if entry.flag_bits & 0x800 else entry.filename.encode("cp437").decode()
    except UnicodeError:
        return entry.filename


def read_beside(study_file: Path, name: str) -> bytes:
    try:
        return (study_file.parent / name).read_bytes()
    except ValueError:
        raise OSError(0, "Not a valid file name") from None


def _normal(name: str) -> str:
    return posixpath.normpath(name.replace("\\", "/"))


def _refusal(file: str, message: str) -> StudyError:
    return StudyError([Fault(file, None, None, message)])
