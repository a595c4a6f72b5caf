"""Files in the layouts of EIOPA, of SimBEL and of the official mortality tables. Their figures are made up."""

import io
import json
import zipfile

import pytest

from tests.studies import one_fund
from tests.study.files import SAVER, fund, load_files, load_table, plain, refusal, xlsx


def eiopa_sheet(adjusted):
    euro, dollar = (14, 37) if adjusted else (None, None)
    return [
        [],
        [None, "Main menu", "Euro", "United States"],
        [None, None, "EUR_31_12_2025_SWP_LLP_20_EXT_40_UFR_3.30", "US_31_12_2025_OIS_LLP_30_EXT_40_UFR_3.30"],
        *([None, *row] for row in (["LLP", 20, 30], ["UFR", 3.3, 3.3], ["alpha", 0.11, 0.1], ["VA", euro, dollar])),
        *([None, year, 0.02 + year / 1e4 + (euro or 0) / 1e4, 0.04 + (dollar or 0) / 1e4] for year in range(1, 151)),
    ]


@pytest.fixture(scope="module")
def eiopa():
    stale = [[None, year, 0.01] for year in range(1, 151)]
    return xlsx(RFR_spot_no_VA=eiopa_sheet(False), RFR_spot_with_VA=eiopa_sheet(True), Spot_NO_VA_shock_UP=stale)


def with_curve(content, day="2025-12-31", **settings):
    economy = {"curve": {"file": "rates", **settings}, "volatility_adjustment": True}
    study = one_fund(SAVER, economy=economy, top={"valuation_date": day})
    return load_files({"study.json": json.dumps(study), "rates": content})


def test_eiopas_workbook_gives_both_curves_as_published(eiopa):
    study = with_curve(eiopa)
    assert study.curves.basic[[0, 149]] == pytest.approx([0.0201, 0.035], abs=1e-12)
    assert study.curves.adjusted[[0, 149]] == pytest.approx([0.0215, 0.0364], abs=1e-12)
    assert "UFR 3.3%, last liquid point 20, volatility adjustment 0.14%" in study.tables[-1].form
    assert not study.warnings


def test_eiopas_zip_is_read_by_currency_and_another_date_is_warned_of(eiopa):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        archive.writestr("EIOPA_RFR_20251231_Term_Structures.xlsx", eiopa)
        archive.writestr("EIOPA_RFR_20251231_PD_Cod.xlsx", "")
    study = with_curve(buffer.getvalue(), "2026-03-31", currency="USD")
    assert study.curves.adjusted[0] == pytest.approx(0.0437)
    assert study.warnings == ("economy.curve: EIOPA's workbook is of 2025-12-31, and the study of 2026-03-31.",)


def test_eiopas_sheets_and_currencies_are_checked(eiopa):
    assert with_curve(eiopa, sheet="RFR_spot_no_VA").curves.basic[0] == pytest.approx(0.0201)
    assert "set economy.volatility_adjustment to true" in refusal(with_curve, eiopa, sheet="RFR_spot_with_VA")
    assert "no curve for 'JPY'. Use one of: EUR, USD" in refusal(with_curve, eiopa, currency="JPY")


SAVINGS = (
    "num_mp;age;num_tab_mort;chgt_enc;pm;nb_contr;anc;terme;chgt_prime;prime;tx_tech;terme_tx_tech;tmg;terme_tmg\n"
    "1;40;TM1;0,006;1500,5;3;2;10;0,02;100;0,01;10;0,015;10\n"
    "1;50;TM2;0,006;900;1;4;20;0;0;0;0;0,02;1\n"
)
ANNUITIES = (
    "num_mp;age;num_tab_mort;nb_contr;statut_rvs;age_rvs;num_tab_mort_rvs;tx_rvs;tx_tech;freq_rente;rente;ch_arr;echu\n"
    "1;70;TM1;2;2;65;TM2;0,6;0,01;12;1030;0,03;TRUE\n"
    "2;80;TM1;1;3;75;TM2;0,5;0,01;1;1000;0;TRUE\n"
)
BONDS = (
    "num_mp;val_marche;val_nc;nb_unit;nominal;tx_coupon;par;mat_res;type;rating\n1;2100,5;1990;20;100;0,03;1;7;souv;1\n"
)


def test_simbels_savings_are_totals_and_a_guarantee_that_ends_early_is_warned_of():
    study = load_table(SAVINGS)
    read = fund(study).policies
    assert (read.euro.tolist(), read.premium.tolist(), read.premium_years.tolist()) == (
        [1500.5, 900],
        [300, 0],
        [10, 0],
    )
    assert read.guaranteed_rate.tolist() == [0.015, 0] and "on 1 rows, tmg or tx_tech ends" in study.warnings[0]
    kept = load_table(SAVINGS, columns={"guaranteed_rate": "tmg"}, fill={"profit_share": "90%"})
    assert fund(kept).policies.guaranteed_rate.tolist() == [0.015, 0.02]
    assert fund(kept).policies.profit_share.tolist() == [0.9, 0.9]


def test_simbels_annuities_are_net_of_loading_and_a_widow_has_her_share():
    study = one_fund({"file": "book", "words": {"sex": {"TM1": "M", "TM2": "F"}}}, mortality={"M": 0.2, "F": 0.1})
    read = fund(load_files({"study.json": json.dumps(study), "book": ANNUITIES}))
    assert read.policies.cover == pytest.approx([2000, 500])
    assert (read.policies.age.tolist(), read.policies.reversion.tolist()) == ([70, 75], [0.6, 0])
    deaths = read.decrements.annuitant_deaths
    assert deaths.rates[deaths.profile, 0].tolist() == [0.2, 0.1]


def test_simbels_files_of_assets_make_one_table():
    files = {
        "bonds": BONDS,
        "equity": "num_mp;val_marche;val_nc;div\n1;50;40;0\n",
        "cash": "num_mp;val_marche;val_nc\n1;5;5\n",
    }
    own = [
        {"class": "bond", "market_value": 2100.5, "book_value": 1990, "nominal": 2000, "coupon": 0.03, "maturity": 7}
        | {"government": True, "rating": "AA"},
        {"class": "equity", "market_value": 50, "book_value": 40},
        {"class": "cash", "market_value": 5},
    ]
    found, wanted = (load_files(files | {"study.json": json.dumps(one_fund(SAVER, assets=a))}) for a in ([*files], own))
    assert plain(fund(found).assets) == plain(fund(wanted).assets)


def test_bonds_by_price_and_units_are_multiplied_out():
    content = "Asset_Type,Maturity_Date,Notional_Amount,Coupon_Rate,Units,Market_Price\nBond,3/12/2030,100,0.04,30,96\n"
    assert "`dates`" in refusal(load_table, content, "assets")
    read = fund(load_table(content, "assets", dates="day_first")).assets
    assert (read.market_value.tolist(), read.nominal.tolist()) == ([2880], [3000])


def test_simbels_lapses_and_first_curve_are_read():
    lapses = fund(load_table("anc;age;taux_rachat\n0;0;0,02\n0;61;0,05\n", "lapses")).decrements.lapses
    assert lapses.rates[lapses.profile[0], :2].tolist() == [0.02, 0.05]
    curves = "0,5;1;2;10\n0,01;0,02;0,025;0,03\n"
    assert load_table(curves, "curve").curves.basic[[0, 1, 9]] == pytest.approx([0.02, 0.025, 0.03])
    assert "not that of the first row" in refusal(load_table, curves + "0,01;0,02;0,025;0,04\n", "curve")


def test_simbels_scenario_files_are_the_table_by_scenario_and_year():
    def index(scenario, year):
        return (1 + scenario / 100) ** year

    def rate(scenario, year, term):
        return (20 + scenario * year + term) / 1000

    def wide(header, cell):
        rows = [header, *([cell(scenario, each) for each in header] for scenario in (1, 2))]
        return "\n".join(";".join(map(str, row)) for row in rows).replace(".", ",")

    years, terms, names = range(3), (1, 5, 10), ("deflator", "equity", "property")
    files = {"index": wide(years, index)}
    files |= {f"curve{y}": wide(terms, lambda scenario, term, y=y: rate(scenario, y, term)) for y in years}
    by_file = {**dict.fromkeys(names, "index"), "curves": "curve{year}"}
    rows = [
        {"scenario": s, "year": y, **dict.fromkeys(names, index(s, y)), **{f"rate_{t}": rate(s, y, t) for t in terms}}
        for s in (1, 2)
        for y in years
    ]

    def read(table):
        study = one_fund(SAVER, horizon=2, economy={"scenario_table": table})
        return plain(load_files(files | {"study.json": json.dumps(study)}).scenario_table)

    assert read(by_file) == read(rows)
    assert "write {deflator, equity, property, curves}" in refusal(read, "index")


@pytest.mark.parametrize(
    ("content", "settings"),
    [
        ("Âge;qx\n60;0,01\n61;0,02\n", {}),
        ("Âge;qx (‰)\n60;10\n61;20\n", {}),
        ("Âge;Survivants\n60;100 000\n61;99 000\n62;97 020\n", {}),
        ("age,men,women\n60,5,10000\n61,4,9900\n62,3,9702\n", {"columns": {"lx": "women"}}),
        ("gen;age;lx\n1964;60;9\n1964;61;5\n1965;60;10000\n1965;61;9900\n1965;62;9702\n", {}),
        ("Age;lx1964;lx1965;lx1966\n59;0;0;9\n60;9;10000;8\n61;5;9900;7\n62;1;9702;6\n", {}),
        ("Age;1964;1965;1966\n60;0,5;0,01;0,3\n61;0,6;0,02;0,4\n", {}),
    ],
)
def test_mortality_is_rates_or_survivors_by_age_or_generation(content, settings):
    deaths = fund(load_table(content, "mortality", **settings)).decrements.deaths
    assert deaths.rates[0, :2] == pytest.approx([0.01, 0.02])


def test_survivors_cannot_rise():
    assert "row 3, column lx: more are alive" in refusal(load_table, "age,lx\n60,5\n61,6\n62,4\n", "mortality")
