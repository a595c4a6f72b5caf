"""A Parquet file's columns. Its rows count from 1."""

from typing import Any

from escompte.errors import Fault, StudyError
from escompte.study.columns import InArrow, Listed, Written
from escompte.study.grid import Grid
from escompte.study.source import Source

MAGIC = b"PAR1"


def split(source: Source, file: str, content: bytes) -> Grid:
    import pyarrow
    from pyarrow import parquet

    try:
        opened = parquet.ParquetFile(pyarrow.BufferReader(content))
        about = opened.metadata
        source.count_rows(about.num_rows)
        source.count_unpacked(file, sum(about.row_group(n).total_byte_size for n in range(about.num_row_groups)))
        table = opened.read()
        table.validate(full=True)
        header, columns = [name.strip() for name in table.column_names], list(map(_written, table.columns))
    except MemoryError:
        raise
    except (pyarrow.ArrowException, OSError, ValueError, OverflowError):
        raise StudyError([Fault(file, None, None, "this Parquet file is damaged. Write it again.")]) from None
    return Grid(file, header, None, range(1, table.num_rows + 1), columns, ("Parquet",))


def _written(column: Any) -> Written:
    import pyarrow
    from pyarrow import compute, types

    kind = column.type.value_type if types.is_dictionary(column.type) else column.type
    if types.is_floating(kind):
        column = compute.if_else(compute.is_nan(column.cast(kind)), None, column.cast(kind))
        # Through its shortest text, a single-precision 0.015 stays 0.015.
        return InArrow((column if kind == pyarrow.float64() else column.cast(pyarrow.string())).cast(pyarrow.float64()))
    if types.is_integer(kind) or types.is_boolean(kind) or types.is_string(kind) or types.is_large_string(kind):
        return InArrow(column.cast(pyarrow.string()))
    return Listed(column.to_pylist())
