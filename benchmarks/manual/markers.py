"""The generated tables of the manual's pages, each between two comments that name it."""

import re
from collections.abc import Collection, Mapping, Sequence
from pathlib import Path

from femix_py.core.errors import InputError
from femix_py.core.outputs import write_output
from femix_py.core.wording import TextTable

_MARKED = re.compile(r"<!-- table: (\S+) -->\n((?:\|.*\n|\n)*)<!-- end table -->")
_ANY_MARKER = re.compile(r"<!--\s*(?:table|end table)\b")
_PERCENTAGE = re.compile(r"[+−]?[\d.]+ %")


def marked_tables(page: Path) -> list[tuple[str, str]]:
    """The name of each, and its present lines."""
    text = page.read_text(encoding="utf-8")
    found = [(name, lines.strip()) for name, lines in _MARKED.findall(text)]
    if len(_ANY_MARKER.findall(text)) != 2 * len(found):
        raise InputError(
            f"{page}: a marker is out of place; put only a table between the lines "
            "<!-- table: NAME --> and <!-- end table -->"
        )
    return found


def _typeset(cell: str) -> str:
    cell = re.sub(r"(?<![\w.])-(?=\d)", "−", cell.strip())
    return re.sub(r"(?<=\d)%", " %", cell).replace("|", r"\|")


def _column(name: str, cells: Sequence[str]) -> list[str]:
    """A percent sign that all cells share goes to the header."""
    name, *cells = map(_typeset, (name, *cells))
    if all(_PERCENTAGE.fullmatch(cell) for cell in cells if cell):
        name, cells = f"{name}, %", [cell.removesuffix(" %") for cell in cells]
    return [name[:1].upper() + name[1:], *cells]


def as_markdown(table: TextTable, hidden: Collection[str] = ()) -> str:
    """Without the columns that are `hidden` or empty, and with a repeated label given once."""
    if not table.rows:
        raise InputError(f"the table '{table.title}' came out empty; check the data")
    labels, *others = zip(*table.rows, strict=True)
    once = [label * (label != above) for above, label in zip(("", *labels), labels, strict=False)]
    columns = [
        _column(name, cells)
        for name, cells in zip(table.header, (once, *others), strict=True)
        if name not in hidden and any(cells)
    ]
    header, *rows = (
        "".join(f"| {cell} " if cell else "| " for cell in row) + "|"
        for row in zip(*columns, strict=True)
    )
    return "\n".join([header, "|---" * len(columns) + "|", *rows])


def rewrite(page: Path, tables: Mapping[str, str]) -> list[str]:
    """Put these tables between their markers, and give the names of those that changed."""
    changed = [name for name, lines in marked_tables(page) if tables.get(name, lines) != lines]

    def fresh(found: re.Match[str]) -> str:
        if found[1] not in changed:
            return found[0]
        return f"<!-- table: {found[1]} -->\n\n{tables[found[1]]}\n\n<!-- end table -->"

    if changed:
        text = _MARKED.sub(fresh, page.read_text(encoding="utf-8"))
        write_output(page, lambda draft: draft.write_text(text, encoding="utf-8", newline="\n"))
    return changed
