"""Every snippet in the docs runs, and every link leads somewhere."""

import re
import shlex
import shutil
import sys
import tomllib
from contextlib import ExitStack
from importlib.util import find_spec
from pathlib import Path
from types import SimpleNamespace

import pytest
import tomli_w
from project.stand_ins import provide
from support import forget_laws, loopback_cluster
from typer.main import get_command

import femix_py as fx
from femix_py.cli import _application, main
from femix_py.io.model_file import read_toml

ROOT = Path(__file__).parents[2]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
each_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))
# These take long or need the public data, so here only their flags are checked.
LONG_COMMAND = re.compile(r"validate (?!li-fang|lam --curve)")
FILE_NAME = re.compile(r"[\w./-]+\.(?:[a-z]+|AT2)")
# A tutorial's model opens with the name under which the reader saves it.
SAVED_AS = re.compile(r"# (\w+\.toml)\n")


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text(encoding="utf-8"), re.M | re.S)


def command_lines(page):
    """Those on lines of their own, without the word femix."""
    return re.findall(r"(?:^ *|/bin/)femix ([a-z][^\n#]*)", page.read_text("utf-8"), re.M)


def completed_model(tables):
    """A fragment of a model, with the rest taken from an example."""
    if "column" in tables or "stages" in tables:
        return tables
    if tables.keys() & fx.ColumnTest.model_fields.keys() - {"title", "output"}:
        bare = read_toml("examples/wrapped_rectangle.toml") | {"protocol": {"drifts": [0.01]}}
        del bare["wrap"]
        return bare | tables
    frame = read_toml("examples/plain_cylinder.toml")
    frame["materials"] |= {
        "core": frame["materials"]["concrete"],
        "steel": {"law": "chang-mander", "yield_stress": 420},
    }
    if "mesh" in tables:
        frame["sections"]["pier"] = frame["sections"]["cylinder"]
        del frame["nodes"], frame["members"]
    for name in ("materials", "sections"):
        frame[name] |= tables.pop(name, {})
    return frame | tables


def run_toml(text):
    provide(FILE_NAME.findall(text))
    tables = tomllib.loads(text)
    if "model" in tables:
        # A study is left for the page's commands to run, with one draw.
        fx.Study(**tables)
        Path("study.toml").write_text(tomli_w.dumps(tables | {"samples": 1}))
        return
    if SAVED_AS.match(text):
        return  # the page's own commands run it
    sections = list(tables.get("sections", ()))
    Path("model.toml").write_text(tomli_w.dumps(completed_model(tables)), encoding="utf-8")
    assert fx.run("model.toml").status == "completed"
    for name in sections:
        assert fx.analyse_section("model.toml", name).moment.max() > 0


def run_command(line):
    provide(FILE_NAME.findall(line))
    with ExitStack() as stack:
        if "--scheduler" in line:
            if not find_spec("distributed"):
                return
            cluster = stack.enter_context(loopback_cluster(n_workers=1, processes=False))
            line = re.sub(r"--scheduler \S+", f"--scheduler {cluster.scheduler_address}", line)
        if line.startswith(("batch", "study")):
            shutil.rmtree("results", ignore_errors=True)  # or it would only resume
        with pytest.raises(SystemExit) as ending:
            main(shlex.split(line))
    assert ending.value.code == 0, line


@pytest.fixture
def _users_folder(tmp_path, monkeypatch):
    monkeypatch.setenv("MPLBACKEND", "agg")
    monkeypatch.setattr("os.sched_getaffinity", lambda _: {0}, raising=False)  # one worker
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)


@each_page
@pytest.mark.usefixtures("_users_folder")
@pytest.mark.filterwarnings("ignore::femix_py.RangeWarning")
def test_snippets(page):
    for text in blocks(page, "toml"):
        if saved := SAVED_AS.match(text):
            assert f"run {saved[1]}" in map(str.strip, command_lines(page))
            Path(saved[1]).write_text(text, encoding="utf-8")
    namespace = {"__name__": "__main__"}
    try:
        for code in blocks(page, "python"):
            if "dask_jobqueue" not in code:
                provide(word for word in FILE_NAME.findall(code) if word.endswith(".AT2"))
                exec(compile(code, str(page), "exec"), namespace)
    finally:
        forget_laws(namespace)
    for text in blocks(page, "toml"):
        run_toml(text)
    for line in command_lines(page):
        if not LONG_COMMAND.match(line):
            run_command(line)


@pytest.mark.usefixtures("_users_folder")
def test_the_slurm_recipe_on_a_local_cluster(monkeypatch):
    def slurm_cluster(**_):
        cluster = loopback_cluster(n_workers=1, processes=False)
        scale = cluster.scale
        cluster.scale = lambda count=1, jobs=None: scale(count)
        return cluster

    pytest.importorskip("distributed")
    monkeypatch.setitem(sys.modules, "dask_jobqueue", SimpleNamespace(SLURMCluster=slurm_cluster))
    page = ROOT / "docs" / "studies.md"
    run_toml(*blocks(page, "toml"))
    (recipe,) = (code for code in blocks(page, "python") if "dask_jobqueue" in code)
    exec(compile(recipe, str(page), "exec"), {})
    assert Path("results/summary.csv").read_text().count(",completed,") == 8


@each_page
def test_no_block_escapes_by_its_language(page):
    languages = re.findall(r"^```(\w+)", page.read_text("utf-8"), re.M)
    assert set(languages) <= {"python", "toml", "sh", "powershell", "text"}


@each_page
def test_commands_and_flags_exist(page):
    commands = get_command(_application()).commands
    for line in re.findall(r"(?:^ *|`|&& )femix ([a-z][^`\n#|]*)", page.read_text("utf-8"), re.M):
        name, *words = shlex.split(line.rstrip("\\ "))
        flags = {flag for option in commands[name].params for flag in option.opts} | {"--help"}
        assert {word for word in words if re.match(r"--?[a-z]", word)} <= flags, line


@each_page
def test_links(page):
    text = page.read_text(encoding="utf-8")
    for name, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", text):
        target = page.parent / name if name else page
        assert target.exists(), name
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text("utf-8").lower(), re.M)
            assert anchor in [re.sub(r"[^\w -]", "", h).replace(" ", "-") for h in headings], name
    for path in re.findall(r"examples/\w+\.\w+|(?<=pytest )tests/[\w/.]+", text):
        assert (ROOT / path).exists(), path
    for module in re.findall(r"python -m (femix_py[\w.]*\w)", text):
        assert find_spec(module), module


def test_the_site_leads_to_every_page():
    listed = re.findall(r"[\w/-]+\.md", (ROOT / "mkdocs.yml").read_text(encoding="utf-8"))
    pages = {page.relative_to(ROOT / "docs").as_posix() for page in PAGES[1:]}
    assert not pages - set(listed)


@pytest.mark.usefixtures("_users_folder")
def test_the_first_tutorial_quotes_the_real_summary():
    page = ROOT / "docs" / "tutorial-cylinder.md"
    Path("cylinder.toml").write_text(*blocks(page, "toml"), encoding="utf-8")
    (quoted,) = blocks(page, "text")
    assert set(quoted.splitlines()) <= set(fx.run("cylinder.toml").summary().splitlines())
