"""QuantLib's prices, as an independent check. Every year has 365 days, so that dates fall on whole years."""

import QuantLib as ql  # noqa: N813

from escompte.economy.curves import discount_factors

TODAY, DAYS = ql.Date(1, 1, 2000), ql.Actual365Fixed()


def curve(rates):
    ql.Settings.instance().evaluationDate = TODAY
    dates = [TODAY + 365 * year for year in range(61)]
    return ql.YieldTermStructureHandle(ql.DiscountCurve(dates, discount_factors(rates)[:61].tolist(), DAYS))


def payer_swaption(rates, dynamics, expiry, tenor, strike):
    handle, calendar = curve(rates), ql.NullCalendar()
    dates = ql.Schedule([TODAY + 365 * year for year in range(expiry, expiry + tenor + 1)])
    index = ql.IborIndex("", ql.Period(365, ql.Days), 0, ql.EURCurrency(), calendar, ql.Unadjusted, False, DAYS, handle)
    swap = ql.VanillaSwap(ql.Swap.Payer, 1, dates, strike, DAYS, dates, index, 0, DAYS)
    option = ql.Swaption(swap, ql.EuropeanExercise(TODAY + 365 * expiry))
    model = ql.HullWhite(handle, dynamics.mean_reversion, dynamics.rate_volatility)
    option.setPricingEngine(ql.JamshidianSwaptionEngine(model, handle))
    return option.NPV()


def put(rates, dynamics, years, strike):
    handle = curve(rates)
    volatility = ql.BlackVolTermStructureHandle(
        ql.BlackConstantVol(TODAY, ql.NullCalendar(), dynamics.equity_volatility, DAYS)
    )
    process = ql.BlackScholesProcess(ql.QuoteHandle(ql.SimpleQuote(1)), handle, volatility)
    option = ql.VanillaOption(ql.PlainVanillaPayoff(ql.Option.Put, strike), ql.EuropeanExercise(TODAY + 365 * years))
    model = ql.HullWhite(handle, dynamics.mean_reversion, dynamics.rate_volatility)
    option.setPricingEngine(ql.AnalyticBSMHullWhiteEngine(dynamics.rates_equity, process, model))
    return option.NPV()
