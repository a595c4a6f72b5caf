"""Currencies by their ISO 4217 code. An asset holds the position of its own in `CURRENCIES`."""

from escompte.study.text import nearest, quoted

# A state of the EEA that borrows in its own currency bears no spread or concentration risk (Article 180).
_EEA = "EUR BGN CZK DKK HRK HUF ISK NOK PLN RON SEK"
_OTHERS = """
    AED ALL AMD AOA ARS AUD AZN BAM BDT BHD BMD BND BOB BRL BWP BYN CAD CDF CHF CLP CNH CNY COP CRC DOP DZD EGP ETB
    FJD GBP GEL GHS GNF GTQ HKD HNL IDR ILS INR IQD JMD JOD JPY KES KGS KHR KMF KRW KWD KYD KZT LBP LKR MAD MDL MGA
    MKD MNT MOP MUR MXN MYR MZN NAD NGN NPR NZD OMR PAB PEN PGK PHP PKR PYG QAR RSD RUB RWF SAR SGD THB TND TRY TTD
    TWD TZS UAH UGX USD UYU UZS VES VND XAF XCD XOF XPF ZAR ZMW
"""
CURRENCIES = (*_EEA.split(), *_OTHERS.split())
EURO, EEA_COUNT = 0, len(_EEA.split())
_SIGNS = {"€": "EUR", "EURO": "EUR", "EUROS": "EUR", "£": "GBP"}


def currency(written: object) -> int:
    code = str(written).strip().upper()
    code = _SIGNS.get(code, code)
    if code not in CURRENCIES:
        close = nearest(code, CURRENCIES)
        raise ValueError(f"{quoted(written)} is not a known currency. Write its ISO code, such as {close or 'USD'}.")
    return CURRENCIES.index(code)
