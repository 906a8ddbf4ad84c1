"""Build HTML in which every plain string is escaped, so that users' text stays text."""

from html import escape

from femix_py.core.units import shown_text
from femix_py.core.wording import TextTable


class Html(str):
    """Markup that goes into a page as it is."""

    __slots__ = ()


def verbatim(text: str) -> Html:
    """A user's own words, whose units are never converted."""
    return Html(escape(text))


def tag(element: str, *children: str, **attributes: str) -> Html:
    """`class_` and `aria_label` stand for `class` and `aria-label`."""
    keys = "".join(
        f' {key.rstrip("_").replace("_", "-")}="{escape(value)}"'
        for key, value in attributes.items()
    )
    if element in ("img", "input", "meta", "link"):
        return Html(f"<{element}{keys}>")
    inner = "".join(
        child if isinstance(child, Html) else escape(shown_text(child)) for child in children
    )
    return Html(f"<{element}{keys}>{inner}</{element}>")


def table(content: TextTable, **cell_attributes: str) -> Html:
    content = content.shown()
    head = tag("tr", *(tag("th", name, scope="col", **cell_attributes) for name in content.header))
    rows = (
        tag("tr", *(tag("td", cell, **cell_attributes) for cell in row)) for row in content.rows
    )
    return tag(
        "table",
        tag("caption", content.title, **cell_attributes),
        tag("thead", head) if content.header else "",
        tag("tbody", *rows),
        class_="columns" if content.header else "pairs",
    )
