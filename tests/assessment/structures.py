"""Small columns and frames whose failures the tests of this folder judge."""

import numpy as np

import femix_py as fx

H = 1500.0
OUTLINE = {"shape": "rectangle", "depth": 300, "width": 300, "cover": 25, "corner_radius": 25}
DUCTILE = {
    "concrete": {"strength": 25},
    "bars": {"count": 8, "diameter": 16, "yield_stress": 450},
    "ties": {"diameter": 8, "spacing": 150, "yield_stress": 400},
}
BRITTLE = DUCTILE | {
    "bars": {"count": 8, "diameter": 25, "yield_stress": 450},
    "ties": {"diameter": 6, "spacing": 280, "yield_stress": 300},
}
SPLICED = DUCTILE | {"bars": DUCTILE["bars"] | {"splice_length": 320}}
SHEET = {"ply_thickness": 0.167, "frp_modulus": 230_000, "frp_ultimate_strain": 0.015}
WRAPPED = DUCTILE | {"wrap": SHEET | {"layers": 2}}
CYCLES = {"drifts": [0.005, 0.01, 0.015, 0.02, 0.03, 0.04, 0.05, 0.06], "cycles": 2}
PUSH = {"drifts": [0.08], "cycles": 0}
STIFF = {
    "materials": {"stiff": {"law": "elastic", "modulus": 1e6}},
    "sections": {"stiff": {"shape": "rectangle", "depth": 1500, "width": 600, "material": "stiff"}},
}


def column(tables, protocol=CYCLES, height=H, load=540e3, **keys):
    own = {"height": height, "axial_load": load} | keys.pop("column", {})
    return fx.ColumnTest(column=own, section=OUTLINE, protocol=protocol, **tables, **keys)


def pulse(pga, direction="ux"):
    time = np.arange(0, 3, 0.02)
    values = pga * np.sin(2 * np.pi * time / 0.7) * np.sin(np.pi * time / 3)
    return fx.GroundMotion(accelerations=values, unit="g", time_step=0.02, direction=direction)


def shaking(pga):
    return fx.EarthquakeStage(records=[pulse(pga)], free_vibration=1)


def push(node, *path, **keys):
    return fx.DisplacementStage(node=node, direction="ux", path=path, **{"step": 1.5} | keys)


def portal(*stages, left=DUCTILE, right=DUCTILE, height=2 * H, loads=(540e3, 540e3), **keys):
    """Its beam is all but rigid, so each column is one in double curvature."""
    gravity = [{"node": node, "fz": -load} for node, load in zip("bc", loads, strict=True)]
    return fx.Model(
        plane="xz",
        p_delta=True,
        materials=STIFF["materials"],
        sections=STIFF["sections"] | {"left": OUTLINE | left, "right": OUTLINE | right},
        nodes={"a": (0, 0, 0), "b": (0, 0, height), "c": (2e4, 0, height), "d": (2e4, 0, 0)},
        members=[
            {"name": "left", "nodes": ("a", "b"), "section": "left"},
            {"name": "right", "nodes": ("d", "c"), "section": "right"},
            {"name": "beam", "nodes": ("b", "c"), "section": "stiff"},
        ],
        supports={"a": "fixed", "d": "fixed"},
        stages=[fx.LoadStage(loads=gravity, step=0.25), *stages],
        **keys,
    )


def beam(tables, stage, span=3000, supports=(("ux", "uz"), ("uz",))):
    return fx.Model(
        plane="xz",
        sections={"beam": OUTLINE | tables},
        nodes={"a": (0, 0, 0), "m": (span / 2, 0, 0), "b": (span, 0, 0)},
        members=[{"nodes": ends, "section": "beam"} for ends in (("a", "m"), ("m", "b"))],
        supports=dict(zip("ab", supports, strict=True)),
        stages=[stage],
    )


def row(result, label):
    """The text of a summary's row."""
    lines = (line.strip() for line in result.summary().splitlines())
    return next(line for line in lines if line.startswith(f"{label}  ")).removeprefix(label).strip()
