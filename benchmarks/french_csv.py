"""`python -m benchmarks.french_csv [POLICIES]`: a book as French Excel saves it, loaded against the clean file."""

import shutil
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

from benchmarks import measuring

_HEADERS = {
    **{"id": "N° de contrat", "product": "Produit", "age": "Âge", "sex": "Sexe", "seniority": "Ancienneté"},
    **{"euro": "PM euro", "units": "PM UC", "guaranteed_rate": "TMG", "profit_share": "Taux de PB"},
}
_WORDS = {"savings": "Épargne", "annuity": "Rente", "M": "Homme", "F": "Femme"}

# The processor's time, on all threads, is what a busy machine disturbs least. Imports are left out.
_LOAD = """
import hashlib, json, sys, time
import pandas, pyarrow.compute, pyarrow.csv
from escompte import load
started = time.process_time(), time.perf_counter()
study = load(sys.argv[1])
seconds = {"processor": time.process_time() - started[0], "clock": time.perf_counter() - started[1]}
columns = vars(study.entities["vie"].funds["general"].policies).values()
digest = hashlib.sha256(b"".join(column.tobytes() for column in columns if hasattr(column, "tobytes")))
print(json.dumps({**seconds, "digest": digest.hexdigest()}))
"""


def french_against_clean(clean: Path) -> Iterator[tuple[str, str]]:
    """`clean` is the folder of the solo example. The best of three turns each."""
    french = Path(shutil.copytree(clean, clean.with_name(f"{clean.name}-french")))
    measuring.python("-c", f"from {__spec__.name} import rewrite; import sys; print(rewrite(sys.argv[1]))", french)
    turns = [measuring.python("-c", _LOAD, folder).output for folder in (clean, french) * 3]
    if len({turn["digest"] for turn in turns}) != 1:
        raise SystemExit("The two files were not read as the same policies.")
    for timer in ("processor", "clock"):
        plain, local = (min(turn[timer] for turn in turns[start::2]) for start in (0, 1))
        figure = f"{local:.2f} s, {plain:.2f} s, {local / plain:.2f} times"
        yield f"Loading French CSV against clean, {timer} time", figure


def rewrite(folder: str) -> int:
    """Windows-1252, semicolons, a title, French words, `1 234,56 €`, `1,5 %` and a total. Returns the rows."""
    from decimal import Decimal

    import pandas as pd

    from escompte.study import policy_table, values

    def french(number: Decimal, unit: str) -> str:
        return f"{number:,f}".replace(",", "\u00a0").replace(".", ",") + unit

    path = Path(folder, "policies.csv")
    table = pd.read_csv(path, dtype=str, keep_default_na=False)
    rows, total = len(table), f"{pd.to_numeric(table['euro']).sum():.2f}"
    table.loc[rows] = [{"id": "Total", "euro": total}.get(str(name), "") for name in table]
    for name in map(str, table):
        parse, cells = policy_table.COLUMNS[name].parse, filter(None, table[name].unique())
        if isinstance(parse, values.Number):
            unit = " %" if parse.rate else " €" if parse == values.AMOUNT else ""
            written = {cell: french(Decimal(cell).scaleb(2 * parse.rate), unit) for cell in cells}
            table[name] = table[name].map({"": "", **written})
        elif parse:
            table[name] = table[name].replace(_WORDS)
    body = table.rename(columns=_HEADERS).to_csv(sep=";", index=False, lineterminator="\r\n")
    path.write_bytes(f"Portefeuille au 31/12/2025\r\n\r\n{body}".encode("cp1252"))
    return rows


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        study = Path(scratch, "solo")
        with measuring.started("init", str(study), f"--policies={[*sys.argv, 1_000_000][1]}") as init:
            init.wait()
        for measure, figure in french_against_clean(study):
            print(f"{measure}: {figure}")
