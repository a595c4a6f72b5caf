"""Statement C6 of Solvency I, part I: the required margin of statement A (non-life) and of statement B (life)."""

from collections.abc import Sequence

from escompte.margins.books import Books
from escompte.margins.exposure import Exposure
from escompte.margins.form import Form, stated
from escompte.margins.parameters import SOLVENCY1 as RULES
from escompte.margins.parameters import threshold
from escompte.study.schema import margins as schema
from escompte.study.schema.base import Section
from escompte.terms import Term, maximum, minimum, total

_NON_LIFE, _LIFE = "Code de la sécurité sociale R931-10-4", "Code de la sécurité sociale R931-10-7"


class Statements:
    """Each method writes one part of the form."""

    def __init__(self, form: Form, books: Books, exposure: Exposure) -> None:
        self._form, self._line = form, form.line
        self._books, self._stated, self._funds = books, books.inputs.statement, exposure.term
        has_life_rows = exposure != Exposure(health_reserves=exposure.health_reserves)
        self._is_life = self._stated.has_life_titles or has_life_rows or not self._stated.non_life
        self._old_thresholds: dict[str, None] = {}

    def write(self) -> None:
        """An institution that does both kinds of business adds up its two statements."""
        form, found = self._form, []
        if self._stated.non_life:
            found.append(self._statement_a(self._stated.non_life))
        if self._is_life and (self._stated.has_life_titles or self._books.funds):
            found.append(self._statement_b())
        required, fund = (total(parts) for parts in zip(*found, strict=True)) if found else (None, None)
        form.start("summary", "Margin to hold", "Statement C6")
        required = form.figure("margin.required", "Required margin", required)
        if "margin.required" in form.sheet.given:
            fund = maximum(RULES.guarantee_fund_share * required, self._floor())
        form.figure("margin.guarantee_fund", "Guarantee fund", fund)
        if self._old_thresholds:
            form.warnings.append(
                f"{', '.join(self._old_thresholds)}: statement C6's own amounts are used, and later law raised them. "
                "Set those in force under statement.thresholds."
            )

    def _statement_a(self, business: schema.NonLife) -> tuple[Term, Term]:
        form, line = self._form, self._line
        form.start("by_premiums", "A. Non-life, by premiums", _NON_LIFE)
        first, retained = self._by_premiums(business, "(a1)", "First result")

        form.start("by_claims", "A. Non-life, by claims", _NON_LIFE)
        paid = line("paid", "1. Claims paid over three years", stated(business, "claims_paid_3_years"))
        closing = line("closing", "2. Claims reserves at their end", stated(business, "reserves_closing"))
        opening = line("opening", "3. Less those at their start", stated(business, "reserves_opening"))
        cost = line("cost", "4. Cost of claims", paid + closing - opening)
        mean = line("mean", "5. Yearly mean", maximum(cost, 0) / RULES.claims_years)
        banded = self._banded("(a2)", mean, "claims_band", RULES.claims_rate_below, RULES.claims_rate_above)
        second = line("result", "Second result", banded * retained)

        form.start("statement_a", "A. Summary and guarantee fund", _NON_LIFE)
        results = line("first", "First result", first), line("second", "Second result", second)
        required = line("required", "Margin to hold: the higher result", maximum(*results))
        floor = line("floor", "(a) Absolute minimum", self._threshold("non_life_floor"))
        third = line("third", "(b) A third of the margin to hold", RULES.guarantee_fund_share * required)
        return required, line("guarantee_fund", "Guarantee fund", maximum(floor, third))

    def _statement_b(self) -> tuple[Term, Term]:
        form, line, titles = self._form, self._line, self._stated
        results = {
            "I": self._life(titles.life or schema.Life()),
            "II": self._supplementary(titles.supplementary or schema.Supplementary()),
            "III": self._capitalisation(titles.capitalisation or schema.Capitalisation()),
            "IV": self._unit_linked(titles.unit_linked or schema.UnitLinked()),
            "V": self._collective_funds(titles.collective_funds or schema.CollectiveFunds()),
            "VI": self._points(titles.points_schemes or schema.PointsSchemes(special_reserve=0, theoretical_reserve=0)),
        }
        form.start("statement_b", "B. Summary and guarantee fund", _LIFE)
        carried = [
            line("_".join(["title", title.lower(), *rank]), " ".join([f"Title {title},", *rank, "result"]), result)
            for title, parts in results.items()
            for rank, result in zip([["first"], ["second"]] if len(parts) > 1 else [[]], parts, strict=True)
        ]
        required = line("required", "Margin to hold: the sum of the results", total(carried))
        floor = line("floor", "(a) Absolute minimum", self._threshold("life_floor"))
        third = line("third", "(b) A third of the margin to hold", RULES.guarantee_fund_share * required)
        sixth = line("sixth", "(c) Half of (b)", RULES.share_in_items_a * third)
        fund = line("guarantee_fund", "(d) Guarantee fund", maximum(floor, third))
        line("in_items_a", "(e) The least that items A must cover", maximum(floor, sixth))
        return required, fund

    def _life(self, title: schema.Life) -> list[Term]:
        line = self._line
        self._form.start("life", "B. Title I: life and death", _LIFE)
        first = self._on_reserves(title, stated(title, "reserves", self._funds("reserves")), "First result")
        kinds = {
            "at_risk": ("(a1) Capital at risk, short term cover aside", RULES.at_risk_rate),
            "at_risk_term_5": ("(a2) Term cover of over 3 and up to 5 years", RULES.at_risk_term_5_rate),
            "at_risk_term_3": ("(a3) Term cover of up to 3 years", RULES.at_risk_term_3_rate),
        }
        gross = [line(key, label, stated(title, key, self._funds(key))) for key, (label, _) in kinds.items()]
        retained = self._retention(title, "at_risk", total(gross), RULES.least_at_risk_retained)
        charges = [
            line(f"on_{key}", f"({letter}) Margin on {label[:4]}", amount * retained * rate)
            for letter, amount, (key, (label, rate)) in zip("def", gross, kinds.items(), strict=True)
        ]
        return [first, line("second", "Second result", total(charges))]

    def _supplementary(self, title: schema.Supplementary) -> list[Term]:
        self._form.start("supplementary", "B. Title II: supplementary covers", _LIFE)
        return [self._by_premiums(title, "(a)", "Result")[0]]

    def _capitalisation(self, title: schema.Capitalisation) -> list[Term]:
        self._form.start("capitalisation", "B. Title III: capital redemption", _LIFE)
        return [self._on_reserves(title, stated(title, "reserves"), "Result")]

    def _unit_linked(self, title: schema.UnitLinked) -> list[Term]:
        """The statement prints 0.03 on the capital at risk, for the 0.003 of title I."""
        self._form.start("unit_linked", "B. Title IV: unit-linked", _LIFE)
        amounts = [stated(title, key, self._funds(f"units_{key}")) for key in ("with_risk", "without_risk")]
        first = self._by_investment_risk(title, amounts, "First result")
        at_risk = self._line("at_risk", "(a) Capital at risk", stated(title, "at_risk", self._funds("units_at_risk")))
        retained = self._retention(title, "at_risk", at_risk, RULES.least_at_risk_retained)
        return [first, self._line("second", "Second result", at_risk * retained * RULES.at_risk_rate)]

    def _collective_funds(self, title: schema.CollectiveFunds) -> list[Term]:
        self._form.start("collective_funds", "B. Title V: collective funds under management", _LIFE)
        return [self._by_investment_risk(title, [stated(title, "with_risk"), stated(title, "without_risk")], "Result")]

    def _points(self, title: schema.PointsSchemes) -> list[Term]:
        self._form.start("points_schemes", "B. Title VI: points schemes", _LIFE)
        special = self._line("special", "(a) Special technical provision", stated(title, "special_reserve"))
        theoretical = self._line("theoretical", "(b) Theoretical provision", stated(title, "theoretical_reserve"))
        lower = self._line("lower", "(c) The lower of the two", minimum(special, theoretical))
        return [self._line("result", "Result", lower * RULES.with_risk_rate)]

    def _by_premiums(self, business: schema.Supplementary, letter: str, label: str) -> tuple[Term, Term]:
        """Also returns the share of claims that counts as retained."""
        premiums = self._line("premiums", "Last year's premiums", stated(business, "premiums"))
        banded = self._banded(letter, premiums, "premium_band", RULES.premium_rate_below, RULES.premium_rate_above)
        gross = self._line("claims_gross", "Last year's cost of claims", stated(business, "claims_gross"))
        retained = self._retention(business, "claims", gross, RULES.least_claims_retained)
        return self._line("result", label, banded * retained), retained

    def _on_reserves(self, title: schema.Life | schema.Capitalisation, amount: Term, label: str) -> Term:
        gross = self._line("reserves", "(a) Mathematical provisions", amount)
        retained = self._retention(title, "reserves", gross, RULES.least_reserves_retained)
        return self._line("result", label, gross * retained * RULES.with_risk_rate)

    def _by_investment_risk(
        self, title: schema.UnitLinked | schema.CollectiveFunds, amounts: Sequence[Term], label: str
    ) -> Term:
        line = self._line
        borne = line("with_risk", "(a1) With investment risk", amounts[0])
        passed_on = line("without_risk", "(a2) Without it, charges being fixed for over five years", amounts[1])
        retained = self._retention(title, "reserves", borne + passed_on, RULES.least_reserves_retained)
        first = line("on_with_risk", "(d) Margin on (a1)", borne * retained * RULES.with_risk_rate)
        second = line("on_without_risk", "(e) Margin on (a2)", passed_on * retained * RULES.without_risk_rate)
        return line("result", label, first + second)

    def _banded(self, letter: str, amount: Term, band: str, rate_below: float, rate_above: float) -> Term:
        limit = self._threshold(band) if amount else amount
        below = self._line("below", "The part within the band", minimum(amount, limit))
        on_below = self._line("on_below", "Margin on that part", below * rate_below)
        above = self._line("above", "The part above the band", amount - below)
        on_above = self._line("on_above", "Margin on that part", above * rate_above)
        return self._line("banded", f"{letter} Total", on_below + on_above)

    def _retention(self, title: Section, kind: str, gross: Term, least: float) -> Term:
        """Where there is nothing to cede, all counts as retained."""
        net = self._line(f"{kind}_net", "The same, net of reinsurance", stated(title, f"{kind}_net", gross))
        if net.amount > gross.amount * (1 + 1e-12):
            self._form.warnings.append(f"{self._form.lines[-1].key} is above its gross amount. Check both.")
        ratio = self._line(f"{kind}_ratio", "(b) Net over gross", net / gross if gross else 1.0, is_rate=True)
        return self._line(f"{kind}_retained", f"(c) At least {least:.0%}", maximum(ratio, least), is_rate=True)

    def _floor(self) -> Term:
        """Of the guarantee fund. An institution that is not known to be non-life takes that of life."""
        names = ["non_life_floor"] * bool(self._stated.non_life) + ["life_floor"] * self._is_life
        return total(map(self._threshold, names))

    def _threshold(self, name: str) -> Term:
        setting = getattr(self._stated.thresholds, name)
        if setting is None:
            self._old_thresholds[name] = None
        return threshold(getattr(RULES, name), setting, self._books.unit)
