"""The parameters of the non-life and short-term health lines."""

from escompte.study.lines_of_business import LINES, NON_LIFE_LINES
from escompte.terms import Schedule


def _by_line(article: str, *percents: float) -> Schedule:
    """In the order of `LINES`: four of health, nine of non-life, three of non-proportional reinsurance."""
    return Schedule({line: percent / 100 for line, percent in zip(LINES, percents, strict=True)}, article)


PREMIUM_DEVIATION = _by_line("Annexes II and XIV", 5, 8.5, 9.6, 17, 10, 8, 15, 8, 14, 19, 8.3, 6.4, 13, 17, 17, 17)
RESERVE_DEVIATION = _by_line("Annexes II and XIV", 5.7, 14, 11, 17, 9, 8, 11, 10, 11, 17.2, 5.5, 22, 20, 20, 20, 20)
MCR_ON_PROVISIONS = _by_line(
    "Annex XIX", 4.7, 13.1, 10.7, 18.6, 8.5, 7.5, 10.3, 9.4, 10.3, 17.7, 11.3, 18.6, 18.6, 18.6, 18.6, 18.6
)
MCR_ON_PREMIUMS = _by_line(
    "Annex XIX", 4.7, 8.5, 7.5, 15.9, 9.4, 7.5, 14, 7.5, 13.1, 11.3, 6.6, 8.5, 12.2, 15.9, 15.9, 15.9
)

# Each line against those before it, in quarters.
_QUARTERS = (
    *("", "2", "21", "111", "2111", "11112", "221122", "1222111", "22222222"),
    *("111122211", "1122111121", "11121112111"),
)
CORRELATIONS = Schedule(
    {
        (earlier, line): int(quarters) / 4
        for line, row in zip(NON_LIFE_LINES, _QUARTERS, strict=True)
        for earlier, quarters in zip(NON_LIFE_LINES, row, strict=False)
    },
    "Annex IV",
)
