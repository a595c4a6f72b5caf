"""Each template adds up and agrees with the others, on random entities and groups."""

import io
import math
import random
from functools import cache

import openpyxl
import pytest

import escompte
from escompte.reports import solvency_tables, templates
from escompte.reports.table import GROUP
from escompte.reports.workbook import workbook
from escompte.study.lines_of_business import LINES
from tests.reports.results import FIRST_RESULT, awkward
from tests.studies import document, one_fund, value

SEEDS = range(8)
RATE = 0.025
TIERS = ("C0020", "C0030", "C0040", "C0050")


def near(amount):
    return pytest.approx(amount, rel=1e-9, abs=1e-7)


class Filed:
    """One filer's template: `filed["R0010", "C0020"]`."""

    def __init__(self, result, name, filer="vie"):
        table = templates.TABLES[name](result)
        codes = [title.split()[0] for title in table.columns[3:]]
        self.rows = {row[1]: dict(zip(codes, row[3:], strict=True)) for row in table.rows if row[0] == filer}

    def __getitem__(self, at):
        return self.rows[at[0]][at[1]]

    def sum(self, formula, column="C0010"):
        """Of rows such as `R0010 R0070 -R0080`. A cell that the template does not have counts for nothing."""
        return sum((-1 if row[0] == "-" else 1) * (self[row.lstrip("-"), column] or 0) for row in formula.split())

    def adds_up(self, totals, *columns):
        for column in columns:
            for total, formula in totals.items():
                assert self[total, column] == near(self.sum(formula, column)), (total, column)

    def column(self, code):
        return {row: cells[code] for row, cells in self.rows.items() if cells[code] is not None}


def random_assets(draw, worth):
    def bond(**keys):
        return {"class": "bond", "coupon": 0.03, "maturity": draw.randint(2, 12), "nominal": worth / 8, **keys}

    kinds = ["type1", "type2", "infrastructure", "infrastructure_corporate"]
    lines = [
        bond(government=True),
        bond(rating=draw.choice(["AA", "BBB", "NR"]), issuer="Firm", currency=draw.choice(["EUR", "USD"])),
        bond(rating="A", bond_type=draw.choice(["covered", "securitisation"])),
        *({"class": "equity", "equity_type": kind} for kind in draw.sample(kinds, 2)),
        {"class": "property"},
    ]
    lines = [{**line, "book_value": worth / 8, "market_value": worth / 8 * draw.uniform(0.9, 1.1)} for line in lines]
    return [*lines, {"class": "cash", "rating": "A", "issuer": "=Bank", "market_value": worth / 4}]


def random_entity(draw):
    def some(most):
        return draw.choice([0, draw.uniform(0, most), draw.uniform(0, most)])

    savings = {"age": 50, "euro": 800, "units": some(400), "guaranteed_rate": some(0.03), "profit_share": 0.85}
    cover = {"product": "term", "age": 45, "sum_assured": 5000, "premium": 60, "premium_years": 4, "term": 4}
    fund = {"mortality": 0.01, "lapses": 0.05, "expenses": {"on_savings": 0.002}}
    general = {"policies": [savings, cover], "ppb": {3: 40}, "assets": random_assets(draw, 880)}
    funds = {"general": {**fund, **general, "ring_fenced": draw.random() < 0.5}}
    if draw.random() < 0.4:
        funds["health"] = {**fund, "policies": [cover], "health": True}
    lines = {
        line: {"line": line, "premiums": 50, "last_premiums": 45, "claims": {"flows": [30, 10]}, "future_profit": 2}
        for line in draw.sample(LINES, draw.randint(0, 3))
    }
    kinds = ("deposit", "derivative", "receivable", "overdue_receivable")
    return {
        "tax_rate": 0.25,
        "assets": random_assets(draw, 600),
        "funds": funds,
        "non_life": lines,
        "surplus_funds": {"method": "flat_rate"},
        "reinsurance": [{"reinsurer": "Re", "rating": "A", "fund": "general", "share": some(0.3)}]
        + [{"reinsurer": "Pool", "pool": True, "line": line, "share": 0.2} for line in lines],
        "counterparties": [
            {"name": f"c{n}", "type": draw.choice(kinds), "amount": 5} for n in range(draw.randint(0, 20))
        ],
        "subordinated": [{"amount": some(150), "tier": tier} for tier in ("tier1_restricted", "tier2", "tier3")],
        "ancillary": [{"amount": some(40), "tier": "tier2"}],
        "deferred_tax": {"future_profits": [some(80)], "future_profits_after_shock": [some(300)]},
        **{key: some(20) for key in ("share_capital", "dividends", "own_shares", "intangibles", "as_a_whole")},
        "other_liabilities": some(20),
    }


def random_study(seed):
    draw = random.Random(seed)
    entities = {name: random_entity(draw) for name in ("vie", "fille.sa")}
    entities["frps"] = {"framework": "frps", "given": {"margin": {"required": 4, "available": 9, "gains": 1}}}
    link = {"holder": "vie", "entity": "fille.sa"}
    group = {
        "parent": "vie",
        "tax_group": draw.random() < 0.5,
        "holdings": [
            {**link, "share": draw.choice([0.4, 0.7, 0.7, 1])},
            {"holder": "vie", "entity": "frps", "market_value": 8},
        ],
        "loans": [{**link, "market_value": 20, "tier": draw.choice(["tier2", "senior"])}],
        "reinsurance": [{"cedant": "fille.sa", "reinsurer": "vie", "fund": "general", "share": 0.2}],
    }
    economy = {"curve": RATE, "scenarios": 0, "volatility_adjustment": 0.002 * (seed % 2)}
    return document(unit=1_000_000, horizon=6, economy=economy, entities=entities, group=group)


@cache
def valued(seed, **options):
    return value(random_study(seed), backend="numpy", **options)


@pytest.fixture(params=SEEDS)
def result(request):
    return valued(request.param)


@pytest.fixture
def filings(result):
    """For each Solvency II entity, its templates by name."""
    return [{name: Filed(result, name, filer) for name in templates.TABLES} for filer in ("vie", "fille.sa")]


def test_the_balance_sheet_adds_up(filings):
    totals = {
        "R0070": "R0080 R0090 R0100 R0130",
        "R0100": "R0110 R0120",
        "R0130": "R0140 R0150 R0170",
        "R0270": "R0280 R0310 R0340",
        "R0500": "R0030 R0040 R0070 R0220 R0230 R0270 R0350 R0380 R0410",
        "R0510": "R0520 R0560",
        "R0520": "R0540 R0550",
        "R0560": "R0580 R0590",
        "R0600": "R0610 R0650",
        "R0610": "R0630 R0640",
        "R0650": "R0670 R0680",
        "R0690": "R0700 R0710 R0720",
        "R0900": "R0510 R0600 R0690 R0770 R0780 R0810 R0850 R0880",
        "R1000": "R0500 -R0900",
    }
    for filed in filings:
        filed["S.02.01"].adds_up(totals, "C0010")


def test_provisions_agree_with_the_balance_sheet(filings):
    for filed in filings:
        life, sheet = filed["S.12.01"], filed["S.02.01"]
        life.adds_up({"R0090": "R0030 -R0080", "R0200": "R0010 R0030 R0100"}, *life.rows["R0030"])
        for row, cells in life.rows.items():
            assert cells["C0150"] == near(sum(life.sum(row, line) for line in ("C0020", "C0030", "C0060", "C0100")))
        assert life["R0200", "C0030"] == near(sheet.sum("R0690"))
        assert life["R0200", "C0150"] == near(sheet.sum("R0650 R0690"))
        assert life["R0200", "C0210"] == near(sheet.sum("R0610"))
        assert life["R0080", "C0150"] + life["R0080", "C0210"] == near(sheet.sum("R0310 R0340"))
        assert filed["S.22.01"]["R0010", "C0010"] == near(sheet.sum("R0510 R0600 R0690"))


def test_discounted_cash_flows_are_the_best_estimate(result, filings):
    factor = 1 + result.economy.curve[0]
    for filed in filings:
        flows, life = filed["S.13.01"].rows.values(), filed["S.12.01"]
        worth = sum(
            (row["Guaranteed"] + row["Discretionary"] + row["Expenses"] - factor * row["Premiums"]) / factor**year
            for year, row in enumerate(flows, start=1)
        )
        direct = life["R0030", "C0150"] - life["R0030", "C0100"] + life["R0030", "C0210"]
        assert worth == near(direct + filed["S.23.01"]["R0070", "C0010"])
        assert not filed["S.13.01"].column("C0011")


def test_late_years_are_gathered_and_only_with_profit_flows_get_its_codes():
    study = one_fund([{"age": 30, "euro": 1000, "profit_share": 0.9}], horizon=55, mortality=0.01, lapses=0.02)
    result = value(study, backend="numpy", only="valuation")
    flows, certain = Filed(result, "S.13.01"), 1000 * (0.99 * 0.98) ** 30
    assert list(flows.rows)[-4:] == ["R0300", "R0310", "R0320", "R0330"]
    assert flows["R0310", "C0011"] == near(certain * (1 - (0.99 * 0.98) ** 10))
    assert flows["R0330", "C0011"] == near(certain * (0.99 * 0.98) ** 20)
    assert flows.column("C0015") == flows.column("Discretionary")


def test_own_funds_add_up_and_agree_with_the_balance_sheet(filings):
    for filed in filings:
        funds, sheet = filed["S.23.01"], filed["S.02.01"]
        funds.adds_up({"R0290": "R0010 R0070 R0130 R0140 R0160", "R0500": "R0290 R0400"}, "C0010", *TIERS)
        funds.adds_up({"R0760": "R0700 -R0710 -R0720 -R0730 -R0740", "R0790": "R0770 R0780"}, "C0060")
        for row in funds.column("C0040") | funds.column("C0020"):
            assert funds[row, "C0010"] == near(sum(funds.sum(row, tier) for tier in TIERS))
        assert funds.sum("R0510") == near(funds.sum("R0290") - funds["R0290", "C0050"])
        assert min(funds.sum("R0500 -R0540"), funds.sum("R0510 -R0550")) > -1e-9
        assert funds.sum("R0620") == near(funds.sum("R0540") / funds.sum("R0580"))
        assert funds.sum("R0640") == near(funds.sum("R0550") / funds.sum("R0600"))
        assert (funds["R0700", "C0060"], funds["R0760", "C0060"]) == near((sheet.sum("R1000"), funds.sum("R0130")))
        assert (funds.sum("R0140"), funds.sum("R0160")) == near((sheet.sum("R0870"), sheet.sum("R0040")))


def test_the_effect_of_the_volatility_adjustment(result, filings):
    same = {"R0020": "R0290", "R0050": "R0540", "R0090": "R0580", "R0100": "R0550", "R0110": "R0600"}
    for filed in filings:
        effect = filed["S.22.01"]
        assert all(row["C0010"] + row["C0070"] == near(row["C0060"]) for row in effect.rows.values())
        assert all(effect.sum(row) == near(filed["S.23.01"].sum(there)) for row, there in same.items())
        assert (effect["R0010", "C0070"] != near(0)) == (result.economy.curve[0] != near(RATE))


def test_the_scr_adds_up_and_agrees_with_its_modules(filings):
    for filed in filings:
        scr, market, default, life = (filed[name] for name in ("S.25.01", "S.26.01", "S.26.02", "S.26.03"))
        scr.adds_up({"R0100": "R0010 R0020 R0030 R0040 R0050 R0060 R0070"}, "C0030", "C0040")
        whole = scr["R0100", "C0040"] + scr.sum("R0120 R0130 R0140 R0150", "C0100")
        assert scr["R0200", "C0100"] == scr["R0220", "C0100"] == near(whole) == filed["S.23.01"].sum("R0580")
        assert scr["R0410", "C0100"] is None or scr.sum("R0410 R0420", "C0100") == near(whole)
        scr.adds_up({"R0640": "R0650 R0660"}, "C0130")
        assert max(scr["R0690", "C0130"], scr["R0640", "C0130"]) == scr["R0150", "C0100"]
        assert -scr["R0650", "C0130"] <= filed["S.02.01"].sum("R0780") + 1e-9
        market.adds_up({"R0800": "R0100 R0200 R0300 R0400 R0500 R0600 R0700"}, "C0060", "C0080")
        default.adds_up({"R0400": "R0100 R0300 R0330"}, "C0070", "C0080")
        life.adds_up({"R0900": "R0100 R0200 R0300 R0400 R0500 R0600 R0700 R0800"}, "C0060", "C0080")
        for row, module, total, net in (
            ("R0010", market, "R0800", "C0060"),
            ("R0020", default, "R0400", "C0070"),
            ("R0030", life, "R0900", "C0060"),
        ):
            assert (scr[row, "C0030"], scr[row, "C0040"]) == (module[total, net], module[total, "C0080"])


def test_each_charge_is_in_its_own_row():
    """Each is given as the number of its row."""
    market = {"interest_down": 110, "interest_up": 120, "equity_type1": 210, "equity_type2": 250, "property": 300}
    market |= {"equity_infrastructure_corporate": 291, "equity_infrastructure": 292}
    market |= {"spread": 400, "concentration": 500, "currency": 600}
    life = {"mortality": 100, "longevity": 200, "disability": 300, "lapse_up": 410, "lapse_down": 420}
    life |= {"lapse_mass": 430, "expenses": 500, "revision": 600, "catastrophe": 700}
    gross = {"market": market, "life": life, "default": {"type1": 100, "type2": 300}}
    result = value(document(entities={"vie": {"given": {"scr": {"gross": gross}}}}))
    for name, charges in zip(("S.26.01", "S.26.03", "S.26.02"), gross.values(), strict=True):
        assert all(Filed(result, name)[f"R{number:04}", "C0080"] == number for number in charges.values())


def test_charges_follow_from_the_rows_beneath_them(filings):
    for filed in filings:
        market, default, life = (filed[name] for name in ("S.26.01", "S.26.02", "S.26.03"))
        assert market["R0100", "C0060"] == max(market[row, "C0060"] for row in ("R0110", "R0120"))
        assert life["R0400", "C0060"] == max(life[row, "C0060"] for row in ("R0410", "R0420", "R0430"))
        first, others = market["R0210", "C0080"], market.sum("R0250 R0291 R0292", "C0080")
        assert market["R0200", "C0080"] == near(math.sqrt(first**2 + 1.5 * first * others + others**2))
        assert default["R0300", "C0080"] == near(0.9 * default["R0310", "C0050"] + 0.15 * default["R0320", "C0050"])
        losses = [default[row, "C0050"] for row in default.column("C0020")]
        assert losses == sorted(losses, reverse=True) and max(default.column("C0020")) <= "R0200"


def test_the_mcr_follows_from_its_own_rows(filings):
    # Annex XIX, in the template's order.
    alpha = (4.7, 13.1, 10.7, 8.5, 7.5, 10.3, 9.4, 10.3, 17.7, 11.3, *[18.6] * 6)
    beta = (4.7, 8.5, 7.5, 9.4, 7.5, 14, 7.5, 13.1, 11.3, 6.6, 8.5, 12.2, *[15.9] * 4)
    for filed in filings:
        mcr = filed["S.28.01"]
        by_line = zip((*alpha, *beta), (*mcr.column("C0020").values(), *mcr.column("C0030").values()), strict=True)
        assert mcr["R0010", "C0010"] == near(sum(factor * amount for factor, amount in by_line) / 100)
        guaranteed, discretionary, units, other = mcr.column("C0050").values()
        life = 0.037 * guaranteed - 0.052 * discretionary + 0.007 * units + 0.021 * other
        assert mcr["R0200", "C0040"] == near(life + 0.0007 * mcr["R0250", "C0060"])
        linear, scr, cap, floor, combined, absolute, total = mcr.column("C0070").values()
        assert (linear, cap, floor) == near((mcr["R0010", "C0010"] + mcr["R0200", "C0040"], 0.45 * scr, 0.25 * scr))
        assert (combined, total) == (min(max(linear, floor), cap), max(combined, absolute))
        assert (scr, total) == (filed["S.23.01"].sum("R0580"), filed["S.23.01"].sum("R0600"))


def test_the_groups_templates_add_up_and_agree(result):
    funds, scr = Filed(result, "S.23.01_group", GROUP), Filed(result, "S.25.01_group", GROUP)
    totals = {
        "R0270": "R0080 R0150 R0170 R0210",
        "R0290": "R0010 R0070 R0130 R0140 R0160 R0200 -R0270",
        "R0520": "R0290 R0400",
        "R0660": "R0560 R0440",
    }
    funds.adds_up(totals, "C0010", *TIERS)
    for row in funds.column("C0040") | funds.column("C0020"):
        assert funds[row, "C0010"] == near(sum(funds.sum(row, tier) for tier in TIERS)), row
    assert min(funds.sum("R0520 -R0560"), funds.sum("R0530 -R0570"), funds.sum("R0160 -R0170")) > -1e-9
    assert (
        funds.sum("R0160") <= sum(entity.balance_sheet.deferred_tax_asset for entity in result.entities.values()) + 1e-9
    )
    assert funds.sum("R0650") == near(funds.sum("R0570") / funds.sum("R0610"))
    assert funds.sum("R0690") == near(funds.sum("R0660") / funds.sum("R0680"))
    scr.adds_up({"R0100": "R0010 R0020 R0030 R0040 R0050 R0060 R0070"}, "C0030", "C0040")
    assert scr["R0200", "C0100"] == near(scr["R0100", "C0040"] + scr.sum("R0120 R0130 R0140 R0150", "C0100"))
    scr.adds_up({"R0220": "R0200 R0500 R0540", "R0570": "R0220"}, "C0100")
    assert (scr["R0570", "C0100"], scr["R0470", "C0100"]) == (funds.sum("R0680"), funds.sum("R0610"))


def test_allocations_bridges_and_contributions_add_up(result):
    for name in ("allocation", "equity_bridge"):
        for _, column in result.table(name).items():
            assert column.iloc[:-1].sum() == near(column.iloc[-1])
    assert abs(result.table("allocation").loc["other"]).max() == near(0)
    assert abs(result.table("equity_bridge").loc["given"]).max() == near(0)
    bridge = result.table("group_bridge")["value"]
    assert bridge[:"bridge.unavailable"].sum() == near(bridge["bridge.own_funds"])
    assert bridge.filter(like="unavailable.").sum() == near(-bridge["bridge.unavailable"])
    assert result.table("group_contributions")["contribution"].sum() == near(
        result.table("group_methods")["scr"].iloc[0]
    )
    assert result.table("ratios").loc["ratio", "vie"] == Filed(result, "S.23.01").sum("R0620")


def test_the_steps_lead_from_one_regime_to_the_other():
    result = valued(0, regime="both")
    for holder in ("vie", GROUP):
        steps = result.table("regimes").xs(holder)
        assert steps.iloc[:-1].sum().tolist() == near(steps.iloc[-1].tolist())
        assert result.table("regimes_scr").loc["total", f"{holder} (2027)"] == steps["scr"].iloc[-1]


def test_without_shocks_what_rests_on_them_is_empty():
    result = valued(0, only="valuation")
    sheet, life = Filed(result, "S.02.01"), Filed(result, "S.12.01")
    assert sheet["R0670", "C0010"] == near(Filed(valued(0), "S.02.01")["R0670", "C0010"])
    assert {sheet["R0680", "C0010"], sheet["R1000", "C0010"], life["R0200", "C0150"]} == {None}
    assert not {"R0130", "R0290", "R0580", "R0620"} & Filed(result, "S.23.01").column("C0010").keys()
    assert not any(templates.TABLES[name](result).rows for name in ("S.26.01", "S.26.02", "S.26.03"))


def test_a_given_total_has_no_zeros_beneath_it():
    given = {
        "scr": {"gross": {"market": {"total": 80}, "life": {"lapse": 30, "expenses": 40}}, "lac_dt": -5},
        "own_funds": {"tier1": 200, "tier2": 30},
        "mcr": {"linear": 20},
    }
    entities = {"vie": {"given": given}, "other": {"given": {"scr": {"gross": {"basic": 10}}}}}
    result = value(document(unit=1_000_000, entities=entities))
    assert Filed(result, "S.26.01").column("C0080") == {"R0800": 80}
    life = Filed(result, "S.26.03")
    assert (life["R0100", "C0080"], life["R0400", "C0080"], life["R0410", "C0080"]) == (0, 30, None)
    assert life["R0800", "C0080"] == near(math.sqrt(30**2 + 30 * 40 + 40**2) - 70)
    assert Filed(result, "S.25.01", "other").column("C0040") == {"R0100": 10}
    assert Filed(result, "S.25.01").column("C0130") == {"R0640": -5}
    assert Filed(result, "S.23.01").column("C0040").keys() == {"R0290", "R0500", "R0510", "R0540", "R0550"}
    assert not Filed(result, "S.23.01").column("C0060") and not Filed(result, "S.28.01").column("C0050")
    assert not any(templates.TABLES[name](result).rows for name in ("S.02.01", "S.12.01", "S.13.01"))


def test_a_result_of_the_first_release_has_its_tables():
    result = escompte.Result.read(FIRST_RESULT)
    tables = {name: build(result) for name, build in (templates.TABLES | solvency_tables.TABLES).items()}
    assert tables["S.25.01"].rows and not tables["S.28.01"].rows


def test_the_workbook_holds_the_templates_and_names_stay_text():
    book = openpyxl.load_workbook(io.BytesIO(workbook(valued(0))))
    assert set(templates.TABLES) <= set(book.sheetnames)
    assert {cell.data_type for row in book["S.26.02"] for cell in row if cell.value == "=Bank"} == {"s"}
    assert not any(row[0].value == "frps" for name in templates.TABLES for row in book[name])
    first = openpyxl.load_workbook(io.BytesIO(workbook(awkward())))["S.23.01"]["A2"]
    assert (first.value, first.data_type) == ("=1+1", "s")
