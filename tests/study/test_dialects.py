"""Tables are written in random dialects, by code that shares nothing with the readers, and read back."""

import csv
import io
import random
import unicodedata
from datetime import date, timedelta
from decimal import Decimal

import pytest

import escompte
from escompte.examples import insurers
from escompte.study import csv_file
from tests.study.files import WORKBOOKS, fund, load_files, load_table, parquet, plain

FRENCH = {
    **{"id": "N° de contrat", "count": "Nombre de polices", "age": "Âge", "sex": "Sexe", "euro": "PM euro"},
    **{"units": "PM UC", "guaranteed_rate": "TMG", "profit_share": "Taux de PB", "seniority": "Ancienneté"},
    **{"product": "Produit", "class": "Classe d'actif", "market_value": "Valeur de marché", "rate": "Taux"},
    **{"book_value": "VNC", "maturity": "Échéance", "rating": "Notation", "issuer": "Émetteur", "currency": "Devise"},
    **{"government": "État", "equity_type": "Type d'action", "bond_type": "Type d'obligation"},
    **{"savings": "Épargne", "annuity": "Rente", "M": "Homme", "F": "Femme", "bond": "Obligation", "true": "Oui"},
    **{"false": "Non", "equity": "Actions", "cash": "Trésorerie", "covered": "Sécurisée", "fund": "OPCVM"},
}
RATES = {"guaranteed_rate", "profit_share", "euro_fee", "unit_fee", "coupon", "rate"}
AMOUNTS = {"euro", "units", "market_value", "book_value", "nominal", "premium"}


class Dialect:
    """One way to save a table, whose cells are text, `Decimal`, dates or None."""

    def __init__(self, pick):
        self.format = pick(["csv"] * 9 + ["xlsx", "xls", "ods"])
        self.encoding = pick(["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1252"])
        self.separator, self.line_end = pick(",;;\t|"), pick(["\n", "\r\n"])
        self.quoting = pick([csv.QUOTE_MINIMAL, csv.QUOTE_MINIMAL, csv.QUOTE_ALL])
        self.decimal = pick(",.")
        self.thousands = pick(["", " ", "\u00a0", ",.".replace(self.decimal, "")])
        self.euro, self.percent = pick(["", " €", "€"]), pick(["", "%", " %"])
        self.dates = pick(["%Y-%m-%d", "%d/%m/%Y", "%m/%d/%Y", "%d.%m.%Y"])
        self.case = pick([str, str.upper, str.lower, without_accents])
        self.french, self.title, self.margin, self.gap, self.total, self.reverse = (pick([0, 1]) for _ in range(6))

    @property
    def settings(self):
        order = "month_first" if self.dates.startswith("%m") else "day_first"
        return {"decimal": self.decimal, "dates": order}

    def save(self, header, body):
        if self.total and AMOUNTS & set(header):
            sums = [
                sum(filter(None, cells), Decimal()) if name in AMOUNTS else None
                for name, *cells in zip(header, *body, strict=True)
            ]
            body = [*body, ["Total", *sums[1:]]]
        rows = [[self._word(name) for name in header], *([*map(self._cell, header, row)] for row in body)]
        rows = [[None] * self.margin + row[:: -1 if self.reverse else 1] for row in rows]
        rows[2:2] = [[None] * len(rows[0])] * self.gap
        rows[:0] = [["Arrêté au 31/12/2025, en euros"], []] * self.title
        if self.format != "csv":
            return WORKBOOKS[self.format](rows)
        text = io.StringIO()
        csv.writer(text, delimiter=self.separator, lineterminator=self.line_end, quoting=self.quoting).writerows(rows)
        return text.getvalue().encode(self.encoding)

    def _word(self, word):
        return self.case(FRENCH.get(word, word) if self.french else word)

    def _cell(self, name, cell):
        if isinstance(cell, str):
            return self._word(cell) if cell in FRENCH and name not in ("id", "issuer", "part_of") else cell
        if cell is None or self.format != "csv":
            return float(cell) if isinstance(cell, Decimal) else cell
        if isinstance(cell, date):
            return cell.strftime(self.dates)
        unit = self.percent if name in RATES else self.euro if name in AMOUNTS else ""
        marks = str.maketrans({",": self.thousands, ".": self.decimal})
        return f"{cell.scaleb(2 * ('%' in unit)):,f}".translate(marks) + unit


def without_accents(word):
    return unicodedata.normalize("NFD", word).encode("ascii", "ignore").decode()


def random_row(rng, number):
    """Its cells, and the age that its birth date gives at the end of 2025."""
    born = date(1940, 1, 1) + timedelta(rng.randrange(22_000))
    amount = Decimal(rng.randrange(1, 10 ** rng.randint(1, 9))).scaleb(-rng.choice([0, 2, 3]))
    rate = Decimal(rng.randrange(4500)).scaleb(-5).normalize()
    return [f"C{number}", Decimal(rng.randint(1, 3000)), born, rng.choice("MF"), amount, rate], 2025 - born.year


@pytest.mark.parametrize("first_seed", range(0, 400, 100))
def test_a_table_in_any_dialect_is_read_back_or_names_the_setting_that_settles_it(first_seed, monkeypatch):
    unaided = 0
    for seed in range(first_seed, first_seed + 100):
        rng = random.Random(seed)
        monkeypatch.setattr(csv_file, "LARGE", rng.choice([0, 10**6]))
        dialect = Dialect(rng.choice)
        body, ages = zip(*(random_row(rng, number) for number in range(rng.randint(1, 8))), strict=True)
        content = dialect.save(["id", "count", "age", "sex", "euro", "guaranteed_rate"], body)
        try:
            study = load_table(content)
            unaided += 1
        except escompte.StudyError as error:
            assert all("`decimal`" in f.message or "`dates`" in f.message for f in error.faults), (seed, str(error))
            study = load_table(content, **dialect.settings)
        read = fund(study).policies
        wanted = [(float(row[1]), age, float(row[4]), float(row[5])) for row, age in zip(body, ages, strict=True)]
        assert [*zip(read.count, read.age, read.euro, read.guaranteed_rate, strict=True)] == wanted, seed
    assert unaided > 80


def typed(content):
    header, *rows = csv.reader(io.StringIO(content.decode()))
    number = lambda cell: cell.lstrip("-").replace(".", "", 1).isdigit()  # noqa: E731
    return header, [[Decimal(cell) if number(cell) else cell or None for cell in row] for row in rows]


def inputs(files):
    study = load_files(files, "study.yaml")
    return plain([study.entities, study.curves])


@pytest.fixture(scope="module")
def example():
    files = insurers.files("solo", 30)
    return files, {name: typed(content) for name, content in files.items() if name.endswith(".csv")}, inputs(files)


@pytest.mark.parametrize("seed", range(12))
def test_the_example_saved_again_gives_the_same_inputs(example, seed):
    files, tables, clean = example
    rng = random.Random(seed)
    assert inputs(files | {name: Dialect(rng.choice).save(*table) for name, table in tables.items()}) == clean


def test_the_example_as_parquet_gives_the_same_inputs(example):
    files, tables, clean = example
    assert inputs(files | {name: parquet([header, *body]) for name, (header, body) in tables.items()}) == clean
