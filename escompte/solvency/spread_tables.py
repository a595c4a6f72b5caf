"""The stresses of the spread module, in percent as the regulation prints them."""

from escompte.study.ratings import UNRATED
from escompte.terms import Schedule

Column = tuple[tuple[float, float], ...]


def _column(*buckets: tuple[float, float]) -> Column:
    return tuple((start / 100, slope / 100) for start, slope in buckets)


def by_step(article: str, *percents: float) -> Schedule:
    """From step 0."""
    return Schedule({step: percent / 100 for step, percent in enumerate(percents)}, article)


_BONDS = {
    0: _column((0, 0.9), (4.5, 0.5), (7.0, 0.5), (9.5, 0.5), (12.0, 0.5)),
    1: _column((0, 1.1), (5.5, 0.6), (8.5, 0.5), (11.0, 0.5), (13.5, 0.5)),
    2: _column((0, 1.4), (7.0, 0.7), (10.5, 0.5), (13.0, 0.5), (15.5, 0.5)),
    3: _column((0, 2.5), (12.5, 1.5), (20.0, 1.0), (25.0, 1.0), (30.0, 0.5)),
    4: _column((0, 4.5), (22.5, 2.5), (35.0, 1.8), (44.0, 0.5), (46.6, 0.5)),
    **dict.fromkeys((5, 6), _column((0, 7.5), (37.5, 4.2), (58.5, 0.5), (61.0, 0.5), (63.5, 0.5))),
    UNRATED: _column((0, 3.0), (15.0, 1.7), (23.5, 1.2), (29.5, 1.2), (35.5, 0.5)),
}
BONDS = Schedule(_BONDS, "Article 176")

# A step that one of these tables lacks takes that of ordinary bonds.
COVERED = Schedule({0: _column((0, 0.7), (3.5, 0.5)), 1: _column((0, 0.9), (4.5, 0.5))}, "Article 180(1)")
OTHER_GOVERNMENTS = Schedule(
    {
        **dict.fromkeys((0, 1), _column((0, 0))),
        2: _BONDS[1][:2] + _column((8.4, 0.5), (10.9, 0.5), (13.4, 0.5)),
        3: _BONDS[2],
        4: _BONDS[3],
        **dict.fromkeys((5, 6), _BONDS[4][:4] + _column((46.5, 0.5))),
    },
    "Article 180(3)",
)
INFRASTRUCTURE = Schedule(
    {
        0: _column((0, 0.64), (3.2, 0.36)),
        1: _column((0, 0.78), (3.9, 0.43), (6.05, 0.36)),
        2: _column((0, 1.0), (5.0, 0.5), (7.5, 0.36)),
        **dict.fromkeys((3, UNRATED), _column((0, 1.67), (8.35, 1.0), (13.35, 0.67), (16.7, 0.67), (20.05, 0.36))),
    },
    "Article 180(11); checked for the first five years only",
    checked=False,
)
INFRASTRUCTURE_CORPORATE = Schedule(
    {
        0: _column((0, 0.68), (3.38, 0.38)),
        1: _column((0, 0.83), (4.13, 0.45), (6.38, 0.38)),
        2: _column((0, 1.05), (5.25, 0.53), (7.88, 0.38)),
        **dict.fromkeys((3, UNRATED), _column((0, 1.88), (9.38, 1.13), (15.0, 0.75), (18.75, 0.75), (22.5, 0.38))),
    },
    "Article 180(14); checked for the first five years only",
    checked=False,
)
