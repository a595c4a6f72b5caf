"""The supervisory templates, with the codes of Implementing Regulation (EU) 2023/894.

They lay out the result's figures, and add or subtract them. No rule of the standard formula is applied here.
"""

from escompte.reports.table import Tables
from escompte.reports.templates import balance_sheet, group_own_funds, mcr, own_funds, provisions, risks, scr

TABLES: Tables = {
    "S.02.01": balance_sheet.BALANCE_SHEET.of_entities,
    "S.12.01": provisions.LIFE_PROVISIONS.of_entities,
    "S.13.01": provisions.CASH_FLOWS.of_entities,
    "S.22.01": provisions.VOLATILITY_ADJUSTMENT.of_entities,
    "S.23.01": own_funds.OWN_FUNDS.of_entities,
    "S.25.01": scr.SCR.of_entities,
    "S.26.01": risks.MARKET.of_entities,
    "S.26.02": risks.DEFAULT.of_entities,
    "S.26.03": risks.LIFE.of_entities,
    "S.28.01": mcr.MCR.of_entities,
    "S.23.01_group": group_own_funds.OWN_FUNDS.of_group,
    "S.25.01_group": scr.GROUP_SCR.of_group,
}
