"""What keeps the project in shape: its floors, names and packaging, and the frozen API."""

import ast
import inspect
import subprocess
import sys
import tomllib
from collections import defaultdict
from graphlib import TopologicalSorter
from pathlib import Path

import femix_py as fx

ROOT = Path(__file__).parents[2]
RELEASED_API = Path(__file__).with_name("released_api.txt")


# From the ground up. "" is femix_py/__init__.py.
FLOORS = [
    ("core", "_jit", "_version"),
    ("materials",),
    ("elements",),
    ("solvers",),
    ("model",),
    ("results",),
    ("io",),
    ("confinement",),
    ("members",),
    ("analysis",),
    ("assessment",),
    ("retrofitting", "calibration", "sections"),
    ("report", "plotting"),
    ("studies",),
    ("api", ""),
    ("cli", "__main__"),
    ("benchmarks",),
]
FLOOR_OF = {folder: level for level, folders in enumerate(FLOORS) for folder in folders}
LINKED = ("materials", "elements", "solvers", "benchmarks")
NUMBA_INTERNALS = ("numba.core", "numba.extending", "numba.types", "llvmlite")
# These find the members of one package: laws, commands, validation sets, and sources to hash.
IMPORT_BY_NAME = {"materials.law", "cli", "cli.commands.validate", "studies.cases"}


def parse_sources():
    """Each module's path and syntax nodes, by its name below femix_py."""
    found = {}
    for top in ("femix_py", *LINKED):
        for path in (ROOT / top).rglob("*.py"):
            parts = path.relative_to(ROOT).with_suffix("").parts
            if top != "femix_py" or parts[1] not in LINKED:
                name = ".".join(part for part in parts if part not in ("femix_py", "__init__"))
                found[name] = path, list(ast.walk(ast.parse(path.read_text(encoding="utf-8"))))
    return found


SOURCES = parse_sources()


def nodes(module, *kinds):
    return (node for node in SOURCES[module][1] if isinstance(node, kinds))


def imported_names(module):
    """In full, those inside functions and under TYPE_CHECKING too."""
    for node in nodes(module, ast.Import):
        yield from (alias.name for alias in node.names)
    for node in nodes(module, ast.ImportFrom):
        assert not node.level, f"{module}: the compile cache follows absolute imports only"
        yield from (f"{node.module}.{alias.name}" for alias in node.names)


def own_imports(module):
    """Each of our modules that it imports, with the name that it takes from there, if any."""
    for name in imported_names(module):
        top, _, rest = name.partition(".")
        assert top not in LINKED, f"{module}: write femix_py.{name}"
        if top == "femix_py":
            yield (rest, "") if rest in SOURCES else rest.rpartition(".")[::2]


def offences(find):
    found = ((module, each) for module in SOURCES for each in find(module))
    return sorted({f"{module}: {each}" for module, each in found})


def test_each_floor_imports_only_from_those_below():
    def floor(module):
        return FLOOR_OF[module.partition(".")[0]]

    def upwards(module):
        return (name for name, _ in own_imports(module) if floor(name) > floor(module))

    assert not offences(upwards)


def test_no_imports_run_in_a_circle():
    graph = {module: {name for name, _ in own_imports(module)} for module in SOURCES}
    assert "model.sections" in graph["model.frame"]
    TopologicalSorter(graph).prepare()


def test_no_import_hides_in_a_string():
    def by_name(module):
        used = {node.id for node in nodes(module, ast.Name)}
        used |= {node.attr for node in nodes(module, ast.Attribute)}
        return used & {"import_module", "__import__"}

    assert not offences(lambda module: () if module in IMPORT_BY_NAME else by_name(module))


def private_names(module):
    """Those that it defines."""
    names = {node.name for node in nodes(module, ast.FunctionDef, ast.ClassDef)}
    for node in nodes(module, ast.Name, ast.Attribute):
        if isinstance(node.ctx, ast.Store):
            names.add(node.id if isinstance(node, ast.Name) else node.attr)
    return {name for name in names if name.startswith("_") and not name.endswith("__")}


def test_no_module_uses_the_private_names_of_another():
    ours = set().union(*map(private_names, SOURCES))

    def borrowed(module):
        # A subclass may use what it inherits.
        used = {
            node.attr
            for node in nodes(module, ast.Attribute)
            if ast.unparse(node.value) not in ("self", "cls", "super()")
        }
        used |= {node.arg for node in nodes(module, ast.keyword)}
        used |= {name for _, name in own_imports(module)}
        return used & ours - private_names(module)

    assert not offences(borrowed)


def test_no_two_unrelated_files_or_classes_share_a_name():
    owners = defaultdict(list)
    for module, (path, _) in SOURCES.items():
        is_command = module.startswith("cli.commands.")
        is_set_of_a_law = (
            path.parent.name == "validation" and f"materials.laws.{path.stem}" in SOURCES
        )
        if not (is_command or is_set_of_a_law or path.stem.startswith("__")):
            owners[path.name.lstrip("_")].append(module)
        for name in {node.name.lstrip("_") for node in nodes(module, ast.ClassDef)}:
            owners[name].append(module)
    shared = {name: modules for name, modules in owners.items() if len(modules) > 1}
    assert not offences(lambda module: (name for name in shared if module in shared[name]))


def test_only_one_package_uses_the_internals_of_numba():
    def internals(module):
        names = [*imported_names(module), *map(ast.unparse, nodes(module, ast.Attribute))]
        return (name for name in names if name.startswith(NUMBA_INTERNALS))

    assert not offences(lambda module: () if module.startswith("_jit") else internals(module))


def test_every_package_is_shipped():
    packages = (name for name, (path, _) in SOURCES.items() if path.stem == "__init__")
    folders = {name.rpartition(".")[0] for name in SOURCES}.union(packages)
    settings = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))
    shipped = settings["tool"]["setuptools"]["packages"]
    assert {f"femix_py.{name}".rstrip(".") for name in folders} == set(shipped)


def test_the_command_line_starts_without_heavy_libraries():
    script = (
        "import sys; from femix_py.cli import _application; _application();"
        "print({'numpy', 'numba', 'pydantic', 'h5py', 'matplotlib'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", script], text=True).strip() == "set()"


def offered_api():
    """Each public name, each key of a class, each argument of a function, and each flag."""
    from typer.main import get_command

    from femix_py.cli import _application

    for name in fx.__all__:
        value = getattr(fx, name)
        yield name
        if inspect.isfunction(value):
            yield from (f"{name}({key})" for key in inspect.signature(value).parameters)
        yield from (f"{name}.{key}" for key in getattr(value, "model_fields", ()))
    stored = fx.load(RELEASED_API.with_name("format-1.h5"))
    yield from (f"Result.{name}" for name in dir(stored) if not name.startswith("_"))
    for name, command in get_command(_application()).commands.items():
        yield f"femix {name}"
        flags = (flag for option in command.params for flag in option.opts if flag[0] == "-")
        yield from (f"femix {name} {flag}" for flag in flags)


def test_released_names_stay_and_new_ones_are_deliberate():
    released = set(RELEASED_API.read_text(encoding="utf-8").splitlines())
    offered = set(offered_api())
    assert not released - offered, "these are released, and must keep working"
    assert not offered - released, f"if these are meant to be public, list them in {RELEASED_API}"
