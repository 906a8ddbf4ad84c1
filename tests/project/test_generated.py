"""The manual's tables and pictures come from the program, and its headlines from the tables."""

import re
from pathlib import Path

import pytest
from PIL import Image

from femix_py.benchmarks.manual.__main__ import main
from femix_py.benchmarks.manual.markers import as_markdown, marked_tables
from femix_py.benchmarks.manual.pictures import PICTURES
from femix_py.benchmarks.manual.score_tables import BENCHMARKS
from femix_py.core.wording import TextTable

ROOT = Path(__file__).parents[2]
PAGES = sorted((ROOT / "docs").rglob("*.md"))
# A headline is the least flattering fair figure, so of these pages it may quote only these tables.
FAIR = {"validation-columns.md": "columns-left-out", "validation-cylinders.md": "ferreira-rupture"}
NUMBER = re.compile(r"\d+(?:\.(\d+))?")
STALE = "Before.\n\n<!-- table: columns-range -->\n| old |\n<!-- end table -->\n\nAfter.\n"


def all_tables():
    return [each for page in PAGES for each in marked_tables(page)]


def test_each_table_has_a_maker_and_one_place():
    made = {marker for benchmark in BENCHMARKS.values() for marker in benchmark.titles}
    names = [name for name, _ in all_tables()]
    assert sorted(names) == sorted(made.intersection(names))
    assert [name for name, lines in all_tables() if not lines] == []


@pytest.mark.parametrize("name", ["column-model", "laws"])
def test_the_cheap_tables_are_current(name):
    shown = dict(all_tables())
    for marker, lines in BENCHMARKS[name].markdown(Path()).items():
        assert shown[marker] == lines, f"run python -m femix_py.benchmarks.manual tables {name}"


def test_each_picture_has_a_maker_and_a_page():
    text = "".join(page.read_text("utf-8") for page in (ROOT / "README.md", *PAGES))
    assert {path.stem for path in (ROOT / "docs/figures").iterdir()} == set(PICTURES)
    assert set(re.findall(r"figures/([\w-]+)\.png\)", text)) == set(PICTURES)


def test_the_headline_scores_stand_in_the_tables_that_they_link_to():
    readme = (ROOT / "README.md").read_text(encoding="utf-8")
    checked = []
    for bullet in re.split(r"(?m)^## ", readme.partition("## Headline")[2])[0].split("\n- ")[1:]:
        page = ROOT / re.search(r"\]\(([^)#]+)", bullet)[1]
        tables = [lines for name, lines in marked_tables(page) if FAIR.get(page.name, name) == name]
        if not tables:
            continue
        known = [float(number[0]) for number in NUMBER.finditer("".join(tables))]
        for quoted in NUMBER.finditer(re.sub(r"\[.*?\]\(.*?\)", "", bullet)):
            rounding = 0.5001 * 0.1 ** len(quoted[1] or "")
            assert any(abs(float(quoted[0]) - each) <= rounding for each in known), quoted[0]
        checked.append(page.name)
    assert FAIR.keys() <= set(checked)


def test_a_table_is_typeset():
    rows = [["a", "-3.0%", "1 / -2", "", "x"], ["a", "+4.5 %", "5%", "", "y"]]
    table = TextTable("", ["set", "bias", "lam-teng", "empty", "hidden"], rows)
    assert as_markdown(table, ["hidden"]).splitlines() == [
        "| Set | Bias, % | Lam-teng |",
        "|---|---|---|",
        "| a | −3.0 | 1 / −2 |",
        "| | +4.5 | 5 % |",
    ]


@pytest.fixture
def page(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("docs/figures").mkdir(parents=True)
    Path("docs/page.md").write_text(STALE, encoding="utf-8")
    return Path("docs/page.md")


def test_the_command_rewrites_only_the_table_and_says_what_it_skips(page, capsys):
    main(["tables", "--within", "0"])
    text = page.read_text(encoding="utf-8")
    assert text.startswith("Before.\n\n<!-- table: columns-range -->\n\n| Quantity |")
    assert text.endswith("| 19 to 36 |\n\n<!-- end table -->\n\nAfter.\n")
    assert "laws: skipped, as it takes about" in capsys.readouterr().out


def test_the_command_skips_what_needs_missing_data(page, capsys, monkeypatch):
    monkeypatch.setattr("femix_py.benchmarks.manual.jobs.is_installed", lambda: False)
    main(["tables"])
    said = capsys.readouterr().out
    assert "peer: skipped, as it needs --data" in said
    assert "earthquakes-opensees: skipped, as it needs OpenSeesPy" in said
    assert "laws: skipped, as no page marks laws" in said
    assert "| old |" not in page.read_text(encoding="utf-8")


def test_the_command_draws_a_small_picture(page):
    main(["figures", "hinge"])
    (path,) = Path("docs/figures").iterdir()
    with Image.open(path) as image:
        assert (path.name, image.width) == ("hinge.png", 880)
    assert 5_000 < path.stat().st_size < 60_000


@pytest.mark.parametrize(
    ("arguments", "text", "message"),
    [
        ("tables law", STALE, "'laws'"),
        ("tables peer --data docs", STALE, "holds peer-columns and peer-brittle"),
        ("figures peer --data nowhere", STALE, "nowhere: is no folder"),
        ("tables laws", STALE.replace("-range", "-rang"), "page.md: nothing makes 'columns-rang'"),
        ("tables laws", STALE.replace("| old |", "Prose."), "page.md: a marker is out of place"),
    ],
)
def test_a_mistake_is_named_and_changes_nothing(page, capsys, arguments, text, message):
    page.write_text(text, encoding="utf-8")
    with pytest.raises(SystemExit) as ending:
        main(arguments.split())
    assert ending.value.code == 2
    assert message in capsys.readouterr().err
    assert page.read_text(encoding="utf-8") == text
