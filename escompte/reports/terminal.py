"""The summary, and a page's tables, as plain text."""

from collections.abc import Iterator

from escompte.errors import printable
from escompte.figures import Valuation
from escompte.reports import summary, what_if_summary
from escompte.reports.blocks import Block, Grid, Heading, Notices, Page, Paragraph

LONGEST_NAME = 24
_PLAIN = str.maketrans({"−": "-", "–": "-", "\u00a0": " "})


def as_text(result: Valuation) -> str:
    words = summary.words_for(result)
    grids = [summary.as_grid(panel, words, summary.MOST_ROWS) for panel in summary.panels(result, words)]
    tables = [_aligned(grid, LONGEST_NAME) for grid in grids]
    tables += map(_aligned, what_if_summary.grids(result, words))
    return "\n\n".join([printable(summary.title(result, words)), *tables, summary.footer(result)])


def page_as_text(page: Page) -> str:
    """Without its charts."""
    parts = [part for section in page.sections for block in section.blocks for part in _text_of(block)]
    return "\n\n".join([printable(page.subtitle), *parts]).replace(":\n\n", ":\n")


def _text_of(block: Block) -> Iterator[str]:
    match block:
        case Heading():
            yield f"{printable(block.text)}:"
        case Paragraph():
            yield printable(block.text)
        case Notices():
            yield "\n".join(f"  {printable(text)}" for _, text in block.items)
        case Grid():
            yield _aligned(block)


def _aligned(grid: Grid, longest_name: int | None = None) -> str:
    corner = grid.header[0] or ", ".join(filter(None, [grid.title, grid.note[:1].lower() + grid.note[1:]]))
    lines = [[corner, *grid.header[1:]], *(row.cells for row in grid.rows)]
    table = [[printable(name), *(printable(cell).translate(_PLAIN) for cell in cells)] for name, *cells in lines]
    for cells in table:
        if longest_name and len(cells[0]) > longest_name:
            cells[0] = f"{cells[0][: longest_name - 3]}..."
    widths = [max(map(len, column)) for column in zip(*table, strict=True)]
    aligners = [str.ljust] * grid.texts + [str.rjust] * len(widths)
    return "\n".join(
        "  ".join(align(cell, width) for align, cell, width in zip(aligners, cells, widths, strict=False)).rstrip()
        for cells in table
    )
