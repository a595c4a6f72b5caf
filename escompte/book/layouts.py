"""What is derived from a book for the kernels. Many tasks need the same, so it is kept for as long as the book."""

import threading
from collections.abc import Sequence
from dataclasses import replace
from functools import cache, lru_cache
from weakref import WeakKeyDictionary, proxy

from escompte.book import schedules
from escompte.book.book import Book
from escompte.book.exit_shock import NO_SHOCK, ExitShock
from escompte.book.kinds import kinds_of
from gpu_kernels import cell
from gpu_kernels.points import Points, Schedules, arrange

_LOCK = threading.Lock()
_LAYOUTS: WeakKeyDictionary[Book, "_Layouts"] = WeakKeyDictionary()


def layout(book: Book, shocks: Sequence[ExitShock], by_slice: bool) -> tuple[Points, Schedules]:
    """The same objects come back for the same request, so that a device can keep its copy of them."""
    with _LOCK:
        if book not in _LAYOUTS:
            _LAYOUTS[book] = _Layouts(proxy(book))
        return _LAYOUTS[book].points(by_slice), _LAYOUTS[book].schedules(tuple(shocks), by_slice)


class _Layouts:
    def __init__(self, book: Book) -> None:
        self._book = book
        self.points = cache(self._points)
        self.schedules = lru_cache(maxsize=2)(self._schedules)
        self._savings = cache(lambda shock: schedules.by_recipe(book.savings_recipes.mix(book.savings.expected(shock))))
        self._covers = cache(lambda shock: schedules.by_recipe(book.cover_recipes.mix(book.covers.expected(shock))))

    def _points(self, by_slice: bool) -> Points:
        table, states = self._book.points, len(cell.State._fields)
        in_class = self._book.partition(by_slice)[1][table.in_slice]
        opening, terms = table.amounts[:, :states], table.amounts[:, states:]
        return arrange(*kinds_of(self._book), in_class, table.last_year, self._book.last_year, opening, terms)

    def _schedules(self, shocks: tuple[ExitShock, ...], by_slice: bool) -> Schedules:
        runs = [(shock, *self._rates(shock)) for shock in shocks]
        return schedules.lay_out(self._book, self.points(by_slice), runs, self._rates(NO_SHOCK))

    def _rates(self, shock: ExitShock) -> tuple[schedules.ByRecipe, schedules.ByRecipe]:
        on_deaths = ExitShock(shock.mortality_factor, shock.first_year_deaths)
        return self._savings(on_deaths), self._covers(replace(shock, groups=None))
