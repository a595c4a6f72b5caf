"""Studies whose files are held in memory, and tables in each format."""

import dataclasses
import io
import json

import numpy as np
import openpyxl
import pandas as pd
import pytest
import xlwt

import escompte
from escompte.study.loading import read_study
from escompte.study.source import Source
from tests.studies import one_fund

SAVER = [{"euro": 100, "age": 60, "term": 2}]


def load_files(files, main="study.json"):
    def fetch(name):
        if name not in files:
            raise OSError(0, "No such file")
        return files[name] if isinstance(files[name], bytes) else files[name].encode()

    return read_study(Source(main, fetch))


def load_table(content, key="policies", **settings):
    """A study in which the file `book` is the table at `key`."""
    table = {"file": "book", **settings}
    keys = {"economy": {"curve": table}} if key == "curve" else {key: table}
    return load_files({"study.json": json.dumps(one_fund(**{"policies": SAVER, **keys})), "book": content})


def fund(study):
    return study.entities["vie"].funds["general"]


def refusal(load, *arguments, **options):
    with pytest.raises(escompte.StudyError) as raised:
        load(*arguments, **options)
    return str(raised.value)


def plain(tree, without=None):
    """What was read, in a form that `==` compares to the last bit."""
    if dataclasses.is_dataclass(tree):
        tree = vars(tree)
    if isinstance(tree, dict):
        return {key: plain(branch, without) for key, branch in tree.items() if key != without}
    if isinstance(tree, list | tuple):
        return [plain(branch, without) for branch in tree]
    return repr(tree.tolist() if isinstance(tree, np.ndarray) else tree)


def xlsx(**sheets):
    book, buffer = openpyxl.Workbook(), io.BytesIO()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(buffer)
    return buffer.getvalue()


def xls(rows):
    book, buffer = xlwt.Workbook(), io.BytesIO()
    sheet, as_date = book.add_sheet("Feuil1"), xlwt.easyxf(num_format_str="DD/MM/YYYY")
    for line, row in enumerate(rows):
        for place, cell in enumerate(row):
            if cell == "#N/A":
                sheet.row(line).set_cell_error(place, 42)
            elif cell is not None:
                sheet.write(line, place, cell, *[as_date] * hasattr(cell, "year"))
    book.save(buffer)
    return buffer.getvalue()


def ods(rows):
    buffer = io.BytesIO()
    pd.DataFrame([dict(enumerate(row)) for row in rows], dtype=object).to_excel(
        buffer, engine="odf", header=False, index=False
    )
    return buffer.getvalue()


def parquet(rows):
    return pd.DataFrame(rows[1:], columns=rows[0]).to_parquet()


WORKBOOKS = {"xlsx": lambda rows: xlsx(Feuil1=rows), "xls": xls, "ods": ods}
