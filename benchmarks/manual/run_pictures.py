"""Pictures of whole runs: how columns fail, how they meet their tests, and the examples."""

import subprocess
import sys
import tomllib
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
from matplotlib.figure import Figure
from PIL import Image

from femix_py.analysis.running import run_quietly
from femix_py.api.column_concrete import analyse_confinement, compare_laws
from femix_py.assessment.verdict import verdict_of
from femix_py.benchmarks import objectivity
from femix_py.benchmarks.manual.marks import RED
from femix_py.benchmarks.peer_columns import load_folders, predict
from femix_py.benchmarks.validation import ferreira, peer
from femix_py.core.errors import InputError
from femix_py.io.model_file import build_model, read_model
from femix_py.model.protocol import Protocol
from femix_py.plotting.canvas import SIMULATED, finish
from femix_py.plotting.kinds import plot_result
from femix_py.results.run_data import RunData

EXAMPLES = Path("examples")
_CYLINDER = "G3-CF120-W600S1L3F8_c"  # that of examples/ferreira_cyclic.toml
_GALLERY = {
    "column": "loops",
    "wrapped_rectangle": "section",
    "old_column": "loops",
    "plain_cylinder": "loops",
    "ferreira_cyclic": "loops",
    "wrapped_frame": "deformed",
}


def draw_failure_modes(figure: Figure) -> None:
    protocol = Protocol(drifts=(0.0025, 0.005, 0.01, 0.015, 0.02, 0.03, 0.04), cycles=2)
    names = ("slender", "lightly tied", "squat", "spliced")
    for axes, name in zip(figure.subplots(2, 2, sharex=True).flat, names, strict=True):
        test = objectivity.COLUMNS[name].replace(protocol=protocol)
        result = run_quietly(test)
        verdict = verdict_of(result)
        assert verdict is not None
        drift = 100 * result.displacement / test.column.height
        axes.plot(drift, result.force / 1e3, color=SIMULATED, lw=0.9)
        if verdict.failure_drift:
            places = 100 * verdict.failure_drift * np.array([-1, 1])
            across = axes.get_xaxis_transform()
            axes.vlines(places, 0, 1, RED, "--", lw=1, transform=across, label="± failure_drift")
        axes.set_title(f"{verdict.failure_mode}: a {name} column", size="medium")
        finish(axes, "", "").legend().remove()
    figure.legend(*axes.get_legend_handles_labels(), loc="outside lower right", frameon=False)
    figure.supxlabel("Drift (%)", size="medium")
    figure.supylabel("Lateral force (kN), model output", size="medium")


def draw_cylinder(figure: Figure) -> None:
    axes = figure.subplots()
    ferreira.draw_cycles(axes, next(e for e in ferreira.specimens() if e.name == _CYLINDER))
    axes.set_title("Ferreira's cylinder, up to the predicted rupture", size="medium")


def draw_peer(figure: Figure, data: Path) -> None:
    peer.draw_ranks([predict(each) for each in load_folders(data)], figure)


def draw_confinement(figure: Figure) -> None:
    analyse_confinement(read_model(EXAMPLES / "wrapped_rectangle.toml")).plot(figure)


def draw_choice(figure: Figure) -> None:
    compare_laws(read_model(EXAMPLES / "column.toml")).plot(figure)


def _run_tutorial(page: str) -> RunData:
    text = Path("docs", page).read_text(encoding="utf-8")
    keys = tomllib.loads(text.partition("```toml")[2].partition("```")[0])
    return run_quietly(build_model(keys, page))


def draw_tutorial_cylinder(figure: Figure) -> None:
    plot_result(_run_tutorial("tutorial-cylinder.md"), figure.subplots(), "loops")


def draw_tutorial_earthquake(figure: Figure) -> None:
    result = _run_tutorial("tutorial-earthquake.md")
    for axes, kind in zip(figure.subplots(1, 2), ("history", "deformed"), strict=True):
        plot_result(result, axes, kind)


def draw_gallery(figure: Figure) -> None:
    panels = figure.subfigures(3, 2, squeeze=False, width_ratios=(5, 6)).flat
    for panel, (name, kind) in zip(panels, _GALLERY.items(), strict=True):
        axes = panel.subplots()
        plot_result(run_quietly(read_model(EXAMPLES / f"{name}.toml")), axes, kind)
        axes.set_title("")
        panel.suptitle(f"{name}.toml", size="medium", weight="bold")
    figure.suptitle("Model output", size="medium")


def written_by(example: str, picture: str) -> Image.Image:
    """The picture that a script or a study writes for itself."""
    file = str((EXAMPLES / example).resolve())
    study = ["-m", "femix_py", "study", file, "--out", "study", "--workers", "1"]
    with TemporaryDirectory() as folder:
        command = [sys.executable, *([file] if file.endswith(".py") else study)]
        ending = subprocess.run(command, cwd=folder, capture_output=True, text=True)
        if ending.returncode:
            raise InputError(f"{file} failed:\n{ending.stderr}")
        with Image.open(Path(folder, picture)) as image:
            return image.convert("RGB")
