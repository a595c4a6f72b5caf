"""The standard formula in force until 29 January 2027. Each number stands once, with its article."""

from escompte.solvency import line_tables, spread_tables
from escompte.solvency.regime import RateShocks, Regime
from escompte.solvency.spread_tables import by_step
from escompte.terms import Parameter, Schedule


def _by_maturity(article: str, *percents: int) -> Schedule:
    """Maturities 1 to 20, then 90."""
    return Schedule({at: percent / 100 for at, percent in zip([*range(1, 21), 90], percents, strict=True)}, article)


_MARKET = {
    ("equity", "property"): 0.75,
    ("equity", "spread"): 0.75,
    ("property", "spread"): 0.5,
    **{(risk, "currency"): 0.25 for risk in ("interest", "equity", "property", "spread")},
}
_SECURITISATION = by_step("Article 178", 12.5, 13.4, 16.6, 19.7, 82, 100, 100)
_DEFAULTS = by_step("Article 199", 0.002, 0.01, 0.05, 0.24, 1.2, 4.2, 4.2, 4.2)  # the last is for the unrated
_RATIOS = {0.75: 4.2, 0.95: 1.2, 1.0: 0.5, 1.22: 0.24, 1.25: 0.2, 1.5: 0.1, 1.75: 0.05, 1.96: 0.01}

REGIME_2016 = Regime(
    year=2016,
    modules=Schedule(
        {
            **{("market", module): 0.25 for module in ("default", "life", "health", "non_life")},
            ("default", "life"): 0.25,
            ("default", "health"): 0.25,
            ("default", "non_life"): 0.5,
            ("life", "health"): 0.25,
        },
        "Directive, Annex IV",
    ),
    intangibles=Parameter(0.80, "Article 203"),
    market_if_rates_rise=Schedule(_MARKET, "Article 164"),
    market_if_rates_fall=Schedule(
        {**_MARKET, **{("interest", risk): 0.5 for risk in ("equity", "property", "spread")}}, "Article 164"
    ),
    rates=RateShocks(
        rise=_by_maturity(
            "Article 166", 70, 70, 64, 59, 55, 52, 49, 47, 44, 42, 39, 37, 35, 34, 33, 31, 30, 29, 27, 26, 20
        ),
        fall=_by_maturity(
            "Article 167", 75, 65, 56, 50, 46, 42, 39, 36, 33, 31, 30, 29, 28, 28, 27, 28, 28, 28, 29, 29, 20
        ),
        least_rise=Parameter(0.01, "Article 166"),
    ),
    equity_types=Parameter(0.75, "Article 168"),
    equity_type1=Parameter(0.39, "Article 169"),
    equity_type2=Parameter(0.49, "Article 169"),
    equity_infrastructure=Parameter(0.30, "Article 169"),
    infrastructure_adjustment=Parameter(0.77, "Article 169"),
    equity_infrastructure_corporate=Parameter(0.36, "Article 169"),
    infrastructure_corporate_adjustment=Parameter(0.92, "Article 169"),
    strategic_equity=Parameter(0.22, "Articles 169 and 171"),
    long_term_equity=Parameter(0.22, "Articles 169 and 171a"),
    duration_based_equity=Parameter(0.22, "Article 170"),
    least_liability_duration=Parameter(12, "Directive, Article 304", checked=False),
    equity_corridor=Parameter(0.10, "Article 172"),
    property=Parameter(0.25, "Article 174"),
    currency=Parameter(0.25, "Article 188"),
    spread_bonds=spread_tables.BONDS,
    spread_covered=spread_tables.COVERED,
    spread_other_governments=spread_tables.OTHER_GOVERNMENTS,
    spread_infrastructure=spread_tables.INFRASTRUCTURE,
    spread_infrastructure_corporate=spread_tables.INFRASTRUCTURE_CORPORATE,
    spread_senior_sts=by_step("Article 178", 1.0, 1.2, 1.6, 2.8, 5.6, 9.4, 9.4),
    spread_senior_securitisation=_SECURITISATION,
    spread_securitisation=_SECURITISATION,
    concentration_threshold=by_step("Article 185", 3, 3, 3, 1.5, 1.5, 1.5, 1.5),
    concentration_factor=by_step("Article 186", 12, 12, 21, 27, 73, 73, 73),
    concentration_other_governments=by_step("Article 187", 0, 0, 12, 21, 27, 73, 73),
    concentration_unrated_step=Parameter(5, "Article 182"),
    concentration_covered_threshold=Parameter(0.15, "Article 187"),
    concentration_property_threshold=Parameter(0.10, "Article 187"),
    concentration_property_factor=Parameter(0.12, "Article 187"),
    default_types=Parameter(0.75, "Article 189"),
    default_probability=_DEFAULTS,
    default_probability_by_ratio=Schedule({ratio: percent / 100 for ratio, percent in _RATIOS.items()}, "Article 199"),
    default_probability_of_banks=Parameter(0.005, "Article 199"),
    pool_step=Parameter(3, "ACAM's guidance for QIS4, 8-6"),
    default_multiples=Schedule({0.07: 3, 0.20: 5}, "Article 200"),
    default_variance=Schedule({"between": 1.25, "within": 1.5, "within_divisor": 2.5}, "Article 201"),
    reinsurance_loss=Schedule({"exposure": 0.5, "mitigation": 0.5, "collateral": 0.5}, "Articles 192 and 197"),
    derivative_loss=Schedule({"exposure": 0.9, "mitigation": 1.0, "collateral": 0.9}, "Articles 192 and 197"),
    margined_derivative_loss=Schedule({"exposure": 0.9, "mitigation": 0.5, "collateral": 0.45}, "Articles 192 and 197"),
    mortgage_cover=Parameter(0.80, "Article 192(4)", checked=False),
    overdue_receivables=Parameter(0.90, "Article 202"),
    other_type2=Parameter(0.15, "Article 202"),
    defaulted_loan_loss=None,
    recoverable_loss=Parameter(0.5, "Article 61", checked=False),
    life=Schedule(
        {
            ("mortality", "longevity"): -0.25,
            **{("mortality", risk): 0.25 for risk in ("disability", "expenses", "catastrophe")},
            **{("longevity", risk): 0.25 for risk in ("expenses", "revision", "lapse")},
            **{("expenses", risk): 0.5 for risk in ("disability", "revision", "lapse")},
            **{("catastrophe", risk): 0.25 for risk in ("disability", "expenses", "lapse")},
        },
        "Articles 136 and 151",
    ),
    health=Schedule(
        {("slt", "non_slt"): 0.5, ("slt", "catastrophe"): 0.25, ("non_slt", "catastrophe"): 0.25}, "Article 144"
    ),
    mortality=Parameter(0.15, "Articles 137 and 152"),
    longevity=Parameter(0.20, "Articles 138 and 153"),
    first_year_inception=Parameter(0.35, "Articles 139 and 156"),
    inception=Parameter(0.25, "Articles 139 and 156"),
    recovery=Parameter(0.20, "Articles 139 and 156"),
    health_persistency=Parameter(0.20, "Article 156"),
    revision=Parameter(0.03, "Article 141"),
    health_revision=Parameter(0.04, "Article 158"),
    expenses=Parameter(0.10, "Articles 140 and 157"),
    expense_inflation=Parameter(0.01, "Articles 140 and 157"),
    lapse=Parameter(0.50, "Articles 142 and 159"),
    lapse_fall_cap=Parameter(0.20, "Article 142"),
    mass_lapse=Parameter(0.40, "Articles 142 and 159"),
    pension_mass_lapse=Parameter(0.70, "Article 142(6)"),
    catastrophe=Parameter(0.0015, "Article 143"),
    persons_hit=Schedule(
        {"death": 0.10, "permanent_disability": 0.035, "year_of_disability": 0.165, "medical_treatment": 0.30},
        "Annex XVI",
    ),
    mass_accident_ratio=Parameter(0.0005, "Annex XVI, for France"),
    pandemic_on_income=Parameter(0.000075, "Article 163"),
    pandemic_share_ill=Parameter(0.4, "Article 163"),
    pandemic_care=Schedule({"hospital_cost": 0.01, "consultation_cost": 0.20, "no_care_cost": 0.79}, "Annex XVI"),
    non_life=Schedule({("premium_reserve", "catastrophe"): 0.25}, "Article 114"),
    lines=line_tables.CORRELATIONS,
    health_lines=Parameter(0.5, "Annex XV"),
    premium_deviation=line_tables.PREMIUM_DEVIATION,
    reserve_deviation=line_tables.RESERVE_DEVIATION,
    excess_of_loss=Schedule(dict.fromkeys(("motor_liability", "fire", "general_liability"), 0.8), "Article 117(3)"),
    premium_reserve_multiple=Parameter(3, "Articles 115 and 146"),
    long_premium_weight=Parameter(0.30, "Articles 116 and 147"),
    undiversified_volume=Parameter(0.75, "Articles 116 and 147"),
    non_life_lapse=Parameter(0.40, "Articles 118 and 150"),
    operational_cap=Parameter(0.30, "Article 204"),
    operational_on_premiums=Parameter(0.04, "Article 204"),
    operational_on_non_life_premiums=Parameter(0.03, "Article 204"),
    operational_premium_growth=Parameter(1.2, "Article 204"),
    operational_on_provisions=Parameter(0.0045, "Article 204"),
    operational_on_non_life_provisions=Parameter(0.03, "Article 204"),
    operational_on_unit_expenses=Parameter(0.25, "Article 204"),
    cost_of_capital=Parameter(0.06, "Article 39"),
    cost_decay=None,
    cost_decay_floor=None,
    mcr_life=Schedule(
        {"guaranteed": 0.037, "discretionary": -0.052, "unit_linked": 0.007, "other": 0.021, "capital_at_risk": 0.0007},
        "Article 251",
    ),
    mcr_on_provisions=line_tables.MCR_ON_PROVISIONS,
    mcr_on_premiums=line_tables.MCR_ON_PREMIUMS,
    mcr_floor=Parameter(0.25, "Article 248"),
    mcr_cap=Parameter(0.45, "Article 248"),
    absolute_floors=Schedule(
        {"life": 4.0e6, "non_life": 2.7e6, "liability": 4.0e6},
        "Directive, Article 129, in euros, since 19 October 2022",
    ),
    earlier_absolute_floors=Schedule(
        {"life": 3.7e6, "non_life": 2.5e6, "liability": 3.7e6}, "Directive, Article 129, in euros", checked=False
    ),
    restricted_tier1_limit=Parameter(0.20, "Article 82"),
    tier3_limit=Parameter(0.15, "Article 82"),
    tier2_and_3_limit=Parameter(0.50, "Article 82"),
    mcr_tier2_limit=Parameter(0.20, "Article 82"),
    minority_after_other_items=False,
)
