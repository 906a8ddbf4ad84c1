import json
import re
import signal
import subprocess
import sys

import h5py
import numpy as np
import pytest
from core.frames import (
    AREA,
    EXAMPLES,
    LENGTH,
    MODULUS,
    Smooth,
    assert_close,
    cantilever,
    completed,
    on_spring,
    push,
    tip_load,
)
from support import run_quietly

import femix_py as fx
from femix_py.results.schema import FORMAT_VERSION, GROWING, OPTIONAL, UNITS


def beam(**output):
    materials = {
        "body": fx.Bilinear(modulus=30_000, yield_stress=10, hardening_ratio=0.02),
        "steel": fx.Elastic(modulus=200_000),
    }
    ring = fx.BarRing(material="steel", diameter=20, count=4, radius=100)
    return cantilever(
        tip_load(fx=-1e5, step=0.5),
        push("uy", 20, -20, 5, step=1),
        title="Träger 梁",
        materials=materials,
        section=fx.CircleSection(diameter=300, material="body", bars=[ring]),
        nodes={"base": (0, 0, 0), "mid": (1000, 0, 0), "tip": (2000, 0, 0)},
        members=[
            fx.Member(nodes=("base", "mid"), section="main", name="lower", elements=1),
            fx.Member(nodes=("mid", "tip"), section="main", name="upper", elements=1),
        ],
        output=fx.Output(**output),
    )


def dataset_names(path):
    with h5py.File(path) as file:
        groups = [group for group in file.values() if isinstance(group, h5py.Group)]
        return [dataset.name[1:] for group in groups for dataset in group.values()]


@pytest.fixture(scope="module")
def stored(tmp_path_factory):
    return completed(beam(), tmp_path_factory.mktemp("result") / "out.h5").path


@pytest.fixture(scope="module")
def whole():
    return completed(beam(fibre_steps="all"))


def test_a_file_holds_what_memory_does(stored):
    loaded, in_memory = fx.load(stored), completed(beam())
    for name in dataset_names(stored):
        np.testing.assert_array_equal(loaded[name], in_memory[name], err_msg=name)
    assert loaded.events == in_memory.events != []
    assert loaded.summary() == in_memory.summary()
    assert list(stored.parent.iterdir()) == [stored]


def test_the_stored_input_reruns_to_the_same_result(stored):
    loaded = fx.load(stored)
    assert loaded.model == beam()
    np.testing.assert_array_equal(completed(loaded.model).force, loaded.force)


def test_plain_h5py_finds_the_version_the_units_and_the_input(stored):
    with h5py.File(stored) as file:
        assert file.attrs["format_version"] == FORMAT_VERSION
        assert file.attrs["program_version"] == fx.__version__
        assert json.loads(file["input"][()])["title"] == file.attrs["title"] == "Träger 梁"
        for count, names in zip(file["rows"], [*GROWING.values()][:3], strict=True):
            assert {len(file[name]) for name in set(names) - OPTIONAL} == {count}


def test_the_manual_lists_every_dataset_and_no_other(tmp_path):
    motion = fx.GroundMotion(direction="ux", accelerations=[0, 0.01, 0], unit="g", time_step=0.02)
    model = on_spring(tip_load(fx=1), direction="ux")
    stages = [*model.stages, fx.EarthquakeStage(records=[motion])]
    concrete = {
        "concrete": {"strength": 30},
        "bars": {"count": 4, "diameter": 20, "yield_stress": 450},
    }
    model = model.replace(
        sections={
            name: {"shape": "circle", "diameter": 400, **concrete} for name in model.sections
        },
        masses={"tip": 1},
        stages=stages,
        output={"every": 2},
    )
    stored = run_quietly(model, tmp_path / "out.h5").path
    with h5py.File(stored) as file:
        assert {name: file[name].attrs["units"] for name in UNITS} == UNITS
    page = (EXAMPLES.parent / "docs" / "results.md").read_text(encoding="utf-8")
    assert set(re.findall(r"`(\w+/\w+)`", page)) == set(dataset_names(stored))


def test_stored_fibres_add_up_to_the_section_forces(whole):
    fibres, forces = whole.fibres(1), whole.section_force(1)
    arms = np.array([1 + 0 * fibres.y, fibres.z, -fibres.y])
    assert_close(fibres.stress * fibres.area @ arms.T, forces[:, [0, 4, 5]], 1e-12)
    steel = np.array(fibres.material) == "steel"
    assert_close(fibres.stress[:, steel], 200_000 * fibres.strain[:, steel], 1e-12)


def test_every_thins_the_steps_but_keeps_peaks_and_events(whole, tmp_path):
    thin = completed(beam(every=7, fibre_steps="peaks"), tmp_path / "thin.h5")
    kept = np.arange(len(whole.force)) % 7 == 0
    kept[whole["events/step"]] = kept[whole["steps/path_point"] >= 0] = True
    np.testing.assert_array_equal(thin["points/force"], whole["points/force"][kept])
    assert [event.force for event in thin.events] == [event.force for event in whole.events]
    assert thin.displacement[thin["fibres/step"]] == pytest.approx([0, 0, 20, -20, 5])
    steps = np.flatnonzero(kept)[thin["fibres/step"]]
    np.testing.assert_array_equal(thin["fibres/stress"], whole["fibres/stress"][steps])


@pytest.mark.filterwarnings("ignore:No equilibrium")
@pytest.mark.parametrize("rows_per_block", [1, 1000])
def test_every_keeps_the_last_state_before_a_stop(rows_per_block, monkeypatch):
    monkeypatch.setattr("femix_py.solvers.stage_run._BLOCK_VALUES", 60 * rows_per_block)
    keys = {
        "law": Smooth(last_strain=1.000001e-3),
        "output": fx.Output(every=50, fibre_steps="peaks"),
    }
    result = fx.run(cantilever(push("ux", 6, step=1), **keys))
    assert result.displacement == pytest.approx([0, 3])
    assert result.events[-1].step == result["fibres/step"][-1] == 1
    assert result["fibres/strain"][-1] == pytest.approx(1e-3)


def test_fibres_are_chosen_by_member_material_and_step(whole, tmp_path):
    model = beam(fibre_steps=10, fibre_members=["upper"], fibre_materials=["steel"])
    result = completed(model, tmp_path / "chosen.h5")
    chosen, every = result.fibres(2), whole.fibres(2)
    assert chosen.steps.tolist() == [0, 2, *range(12, 83, 10), 87]
    steel = np.array(every.material) == "steel"
    np.testing.assert_array_equal(chosen.stress, every.stress[chosen.steps][:, steel])
    with pytest.raises(fx.InputError, match="no fibres of point 0"):
        result.fibres(0)


def test_no_fibres_need_be_stored(tmp_path):
    assert completed(beam(fibre_steps="none"), tmp_path / "none.h5")["fibres/stress"].size == 0


def test_a_large_result_is_read_on_demand_and_notices_being_replaced(tmp_path, whole, monkeypatch):
    monkeypatch.setattr("femix_py.results.hdf5._READ_AT_ONCE_BYTES", 0)
    result = completed(beam(fibre_steps="all"), tmp_path / "out.h5")
    np.testing.assert_array_equal(result.fibres(3).strain, whole.fibres(3).strain)
    completed(beam(), tmp_path / "out.h5")
    with pytest.raises(fx.InputError, match="a later run has replaced it"):
        result.node_displacement("tip")


@pytest.mark.parametrize("kept_at_hand", [None, 1e9, 1e5], ids=["memory", "small", "large"])
def test_a_run_may_take_far_more_steps_than_were_planned(kept_at_hand, tmp_path, monkeypatch):
    """Where a displacement stage starts is not known ahead, so the way back is planned as one."""
    monkeypatch.setattr("femix_py.results.hdf5._READ_AT_ONCE_BYTES", kept_at_hand)
    stages = push("ux", 1.0, step=0.5), push("ux", 0.0, step=0.001)
    model = cantilever(*stages, plane="xy", output=fx.Output(fibre_steps="none"))
    result = completed(model, kept_at_hand and tmp_path / "out.h5")
    moves = np.append([0, 0.5], np.linspace(1, 0, 1001))
    assert_close(result.displacement, moves)
    assert_close(result.section_force(0)[:, 0], MODULUS * AREA / LENGTH * moves)


def test_a_physical_failure_gets_the_final_name(tmp_path):
    model = cantilever(tip_load(fx=-1e7, step=0.05), law=fx.Mander(strength=30))
    assert fx.run(model, tmp_path / "out.h5").status == "failed"
    assert [path.name for path in tmp_path.iterdir()] == ["out.h5"]


LONG_RUN = """
import signal, sys
from femix_py.cli import main
signal.signal(signal.SIGINT, signal.default_int_handler)
import femix_py.analysis.running as running
quietly = running.run_quietly
running.run_quietly = lambda model, output, *_: quietly(
    model, output, lambda done, planned: print(done, flush=True)
)
main(sys.argv[1:])
"""


@pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals")
@pytest.mark.parametrize(("name", "code"), [("SIGINT", 130), ("SIGKILL", -9)])
def test_a_stopped_run_leaves_its_steps_and_spares_the_earlier_result(name, code, stored, tmp_path):
    text = (EXAMPLES / "plain_cylinder.toml").read_text(encoding="utf-8")
    text = text.replace("unload_to = 0", "step = 1e-6\n[output]\nevery = 100")
    (tmp_path / "long.toml").write_text(text, encoding="utf-8")
    (tmp_path / "out.h5").write_bytes(stored.read_bytes())
    command = [sys.executable, "-c", LONG_RUN, "run", "long.toml", "-o", "out.h5"]
    with subprocess.Popen(command, cwd=tmp_path, stdout=subprocess.PIPE, text=True) as process:
        try:
            flushed = int(process.stdout.readline()) // 100
            with pytest.raises(fx.InputError, match="another run is writing it"):
                fx.run(beam(), tmp_path / "out.h5")
            assert len(fx.load(tmp_path / "out.partial.h5").force) > flushed > 0
        finally:
            process.send_signal(getattr(signal, name))
            process.communicate()
    assert process.returncode == code
    assert (tmp_path / "out.h5").read_bytes() == stored.read_bytes()

    partial = fx.load(tmp_path / "out.partial.h5")
    assert partial.status == "interrupted"
    assert len(partial.force) > flushed
    assert partial.displacement[: flushed + 1] == pytest.approx(-1e-4 * np.arange(flushed + 1))
    assert np.all(np.diff(partial.displacement) < 0)
    with h5py.File(tmp_path / "out.partial.h5") as file:
        np.testing.assert_array_equal(file["control/force"][: file["rows"][0]], partial.force)
    completed(beam(), tmp_path / "out.h5")
    assert not (tmp_path / "out.partial.h5").exists()


def cut(path):
    path.write_bytes(path.read_bytes()[:5000])


def edited(change):
    def edit(path):
        with h5py.File(path, "r+") as file:
            change(file)

    return edit


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (cut, "truncated or damaged"),
        (lambda path: path.write_bytes(b""), "not an HDF5 file"),
        (lambda path: path.write_text("displacement,force\n"), "not an HDF5 file"),
        (lambda path: h5py.File(path, "w").close(), "no femix-py result"),
        (edited(lambda file: file.attrs.modify("format_version", 99)), "version 99.*upgrade"),
        (edited(lambda file: file.pop("control/force")), "truncated or damaged"),
        (edited(lambda file: file.attrs.pop("status")), "truncated or damaged"),
        (lambda path: path.unlink(), "no such file"),
        (lambda path: path.rename(path.with_suffix(".partial.h5")), "unfinished run left"),
    ],
)
def test_a_file_that_is_no_sound_result_is_refused(spoil, message, stored, tmp_path):
    path = tmp_path / "out.h5"
    path.write_bytes(stored.read_bytes())
    spoil(path)
    with pytest.raises(fx.InputError, match=f"out.h5: .*{message}"):
        fx.load(path)


def test_a_result_loads_while_the_user_has_it_open(stored):
    with h5py.File(stored) as file:
        assert np.array_equal(fx.load(stored).force, file["control/force"])
