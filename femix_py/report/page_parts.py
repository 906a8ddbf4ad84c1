"""What every HTML page is made of."""

import base64
import hashlib
import io
import os
import warnings
from collections.abc import Callable, Iterable
from importlib.resources import files
from pathlib import Path

from matplotlib import rc_context
from matplotlib.axes import Axes

from femix_py.core.errors import InputError
from femix_py.core.outputs import write_output
from femix_py.core.units import shown_label
from femix_py.core.wording import TextTable
from femix_py.plotting.canvas import NothingToDraw, new_figure
from femix_py.plotting.unit_axes import show_units
from femix_py.report.markup import Html, table, tag, verbatim


def svg_figure(draw: Callable[[Axes], Axes], caption: str, is_wide: bool = False) -> str:
    """Empty if the result has nothing to draw. As an image, nothing in it can act on the page."""
    figure, svg = new_figure(*((9.6, 5.0) if is_wide else (5.0, 3.8))), io.BytesIO()
    with rc_context({"svg.fonttype": "none", "svg.hashsalt": "femix"}), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph")  # the browser sets the text, in its own fonts
        try:
            draw(figure.subplots()).set_title("")
        except NothingToDraw:
            return ""
        show_units(figure)
        figure.savefig(svg, format="svg", metadata={"Date": None})
    source = "data:image/svg+xml;base64," + base64.b64encode(svg.getvalue()).decode()
    picture = tag("img", src=source, alt=caption)
    return tag(
        "figure", picture, tag("figcaption", shown_label(caption)[0]), class_="wide" * is_wide
    )


def table_group(tables: Iterable[TextTable], style: str = "tables") -> Html:
    return tag("div", *(table(each) for each in tables if each.rows), class_=style)


def asset(name: str) -> Html:
    return Html(files("femix_py.report").joinpath(name).read_text(encoding="utf-8"))


def page_head(title: str, script: str) -> Html:
    digest = base64.b64encode(hashlib.sha256(script.encode()).digest()).decode()
    policy = "default-src 'none'; img-src data:; style-src 'unsafe-inline'; "
    policy += f"script-src 'sha256-{digest}'"
    return tag(
        "head",
        tag("meta", charset="utf-8"),
        tag("meta", http_equiv="Content-Security-Policy", content=policy),
        tag("meta", name="viewport", content="width=device-width, initial-scale=1"),
        tag("link", rel="icon", href="data:,"),
        tag("title", verbatim(title)),
        tag("style", asset("style.css")),
    )


def write_page(path: str | os.PathLike[str], build: Callable[[], str]) -> Path:
    if Path(path).suffix.lower() not in (".html", ".htm"):
        raise InputError(f"{path}: a report's name must end in .html")
    page = build().encode(errors="replace")
    return write_output(path, lambda draft: draft.write_bytes(page))
