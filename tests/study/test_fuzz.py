"""Damaged files are read or refused, and nothing else. ESCOMPTE_FUZZ=100 makes the search 100 times as long."""

import io
import os
import random
import zipfile
from contextlib import suppress
from datetime import date

import pytest

import escompte
from escompte.study import csv_file
from tests.study.files import load_files, load_table, ods, parquet, xls, xlsx
from tests.study.test_field_files import ANNUITIES, BONDS, SAVINGS, eiopa_sheet

TURNS = 40 * int(os.environ.get("ESCOMPTE_FUZZ", 1))
PIECES = [
    *(bytes([byte]) for byte in b"\0\xff\x81\"',;\t|\n\r %-.0919e(=#[{"),
    *(
        word.encode()
        for word in ("€", "‰", "²", "\u0663", "\u2028", "Total", "1e999", "1e-999", "9" * 400, "nan", "inf")
    ),
    *(b"31/02/2031", b"0000-01-01", b"9999-12-31", b"0001-01-01", b"99999", b"1,234", b" ans", b"#N/A", b"sep=;\n"),
]
ROWS = [["id", "Date de naissance", "PM", "TMG"], ["a", date(1971, 4, 3), 1.5, 0.01], ["b", date(1960, 1, 2), 2, 0]]
KEYS = [["key", "value"], ["format", 1], ["valuation_date", "31/12/2025"], ["economy.curve", "2 %"]]
KEYS += [["entities.a.funds.b.policies", "book"], ["entities.a.funds.b.lapses[1]", "{age: 0, rate: 1%}"]]
SAMPLES = {
    "french": (
        "policies",
        "Titre\n\nid;Né le;PM (€);TMG %;Terme\na;30/06/1971;1 234,5;1,5;4 ans\n"
        "b;2 mai 1960;2;0;2030-01-01\nTotal;;1 236,5;;\n",
    ),
    "assets": (
        "assets",
        'class,market_value,nominal,coupon,maturity,rating,id,part_of\nbond,"1,000.5",9,2%,2031-06-30,A/BB,a,b\nfund,5,,,,,b,\n',
    ),
    "savings": ("policies", SAVINGS),
    "annuities": ("policies", ANNUITIES),
    "bonds": ("assets", BONDS),
    "curves": ("curve", "0,5;1;2;10\n0,01;0,02;0,025;0,03\n"),
    "survivors": ("mortality", "gen;age;lx\n1965;60;100\n1965;61;99\n1965;62;0\n"),
    "generations": ("mortality", "Age;1964;1965;1966\n60;9;100;8\n61;5;99;7\n62;1;97;6\n"),
    "xlsx": ("policies", xlsx(a=[*ROWS, ["Total", None, "=C2+C3"]])),
    "xls": ("policies", xls(ROWS)),
    "ods": ("policies", ods(ROWS)),
    "parquet": ("policies", parquet(ROWS)),
    "eiopa": ("curve", xlsx(RFR_spot_no_VA=eiopa_sheet(False), RFR_spot_with_VA=eiopa_sheet(True))),
    "study": (None, xlsx(study=KEYS, book=ROWS)),
}


def damaged(rng, content):
    """An archive is mostly damaged inside, in its cells, where its checksums do not give it away."""
    if content.startswith(b"PK") and rng.random() < 0.9:
        source, buffer = zipfile.ZipFile(io.BytesIO(content)), io.BytesIO()
        part = rng.choice(
            [
                name
                for name in source.namelist()
                if "sheet" in name or name.endswith(("ings.xml", "book.xml", "content.xml"))
            ]
        )
        with zipfile.ZipFile(buffer, "w") as archive:
            for name in source.namelist():
                archive.writestr(name, damaged(rng, source.read(name)) if name == part else source.read(name))
        return buffer.getvalue()
    content, is_binary = bytearray(content), b"\0" in content
    for _ in range(rng.randint(1, 3)):
        start = rng.randrange(len(content) + 1)
        if content.startswith(b"<") and rng.random() < 0.7:
            start = content.find(rng.choice([b"<v>", b"<t>", b'r="', b'e="', b":p>"]), start) + 3
        piece = rng.choice([rng.choice(PIECES), rng.choice(PIECES), b"", content[start // 2 :][:12]])
        content[start : start + (len(piece) if is_binary else rng.choice([0, 0, 1, 2, 6]))] = piece
    return bytes(content)


@pytest.mark.parametrize("name", SAMPLES)
def test_a_damaged_file_is_read_or_refused(name, monkeypatch):
    key, content = SAMPLES[name]
    for seed in range(TURNS):
        rng = random.Random(seed)
        monkeypatch.setattr(csv_file, "LARGE", rng.choice([0, 10**6]))
        file = damaged(rng, content if isinstance(content, bytes) else content.encode())
        with suppress(escompte.StudyError):
            study = load_table(file, key) if key else load_files({"study.xlsx": file}, "study.xlsx")
            assert all(table.rows > 0 for table in study.tables), seed
