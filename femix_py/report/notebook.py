"""What a notebook shows for a result or a comparison. It takes the notebook's own colours."""

from collections.abc import Iterable

from femix_py.assessment.comparison import ComparisonData
from femix_py.assessment.opening import opening_lines
from femix_py.assessment.side_by_side import comparison_tables
from femix_py.assessment.summary import status_text, summary_tables
from femix_py.assessment.warning_groups import warning_sentences
from femix_py.core.wording import TextTable
from femix_py.report.markup import table, tag
from femix_py.results.run_data import RunData


def _summary(title: str, sentences: Iterable[str], tables: Iterable[TextTable]) -> str:
    return tag(
        "div",
        tag("strong", title),
        *(tag("p", sentence) for sentence in sentences),
        tag(
            "div",
            *(table(each, style="text-align:left") for each in tables),
            style="display:flex;flex-wrap:wrap;gap:1em 2em;align-items:flex-start",
        ),
        # Keeps dollar signs from being typeset.
        class_="tex2jax_ignore mathjax_ignore",
    )


def result_html(result: RunData) -> str:
    warnings = (f"Warning: {warning}" for warning in warning_sentences(result))
    return _summary(
        result.title,
        [*opening_lines(result), status_text(result), *warnings],
        summary_tables(result),
    )


def comparison_html(comparison: ComparisonData) -> str:
    return _summary(comparison.result.title, comparison.notes, comparison_tables(comparison))
