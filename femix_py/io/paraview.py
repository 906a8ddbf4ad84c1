"""A run as a time series of deformed solids, for ParaView."""

import os
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Annotated
from xml.etree import ElementTree

import numpy as np
from pydantic import Field

from femix_py.core.errors import InputError
from femix_py.core.inputs import Spec
from femix_py.core.outputs import refusing_unwritable, write_output
from femix_py.core.quantities import PositiveCount
from femix_py.io.csv_writer import write_csv
from femix_py.io.meshes.mesh_file import write_hexahedra
from femix_py.io.solids import Solids
from femix_py.io.text import FilePath
from femix_py.results.run_data import RunData, is_shaken, open_run


class _Options(Spec):
    scale: Annotated[float, Field(ge=0, le=1e9)]
    every: PositiveCount


def export_paraview(
    result: RunData | FilePath,
    out: FilePath,
    *,
    scale: float = 1.0,
    every: int = 1,
    progress: Callable[[int, int], None] | None = None,
) -> Path:
    """Write a run as solids for ParaView: one .vtu file for each step whose fibres were stored.

    Parameters
    ----------
    result
        A run, or its HDF5 file.
    out
        The folder for the files. It need not exist yet.
    scale
        The factor by which the displacements are magnified.
    every
        Only every n-th of those steps is written, and the last.
    progress
        A function that is called with the number of steps written and their total, or None.

    Returns
    -------
    pathlib.Path
        The .pvd file to open in ParaView. Lengths in it are in mm, and stresses in MPa.

    Examples
    --------
    >>> rod = fx.Model(
    ...     materials={"steel": fx.Elastic(modulus=200_000)},
    ...     sections={"bar": {"shape": "circle", "diameter": 20, "material": "steel"}},
    ...     nodes={"anchor": (0, 0, 0), "end": (1000, 0, 0)},
    ...     members=[fx.Member(nodes=("anchor", "end"), section="bar")],
    ...     supports={"anchor": "fixed"},
    ...     stages=[fx.DisplacementStage(node="end", direction="ux", path=[1])],
    ... )
    >>> fx.export_paraview(fx.run(rod), "view", every=50).name
    'result.pvd'
    """
    options = _Options.from_keys({"scale": scale, "every": every}, "ParaView export")
    if isinstance(result, str | os.PathLike):
        result = open_run(result)
    steps = result["fibres/step"]
    if not len(steps):
        raise InputError(
            f"{result.path or 'the result'}: holds no fibres; run it again without "
            '`fibre_steps = "none"` in [output]'
        )
    rows = sorted({*range(0, len(steps), options.every), len(steps) - 1})
    solids, time = Solids(result), result["steps/time"] if is_shaken(result) else None
    displacement, section_strain = result["nodes/displacement"], result["points/strain"]
    fields = {name: result[f"fibres/{name}"] for name in ("stress", "strain")}
    stem, folder = result.path.stem if result.path else "result", Path(out)
    root = ElementTree.Element("VTKFile", type="Collection", version="0.1")
    collection, series = ElementTree.SubElement(root, "Collection"), folder / f"{stem}.pvd"
    if folder.is_file():
        raise InputError(f"{folder}: is a file; name a folder, which need not exist yet")
    with refusing_unwritable(folder):
        folder.mkdir(parents=True, exist_ok=True)
        for done, row in enumerate(rows, 1):
            step = int(steps[row])
            move = solids.displacement(displacement[step], section_strain[step])
            values = {
                key: each[row, solids.column].astype(np.float32) for key, each in fields.items()
            }
            write = partial(
                write_hexahedra,
                points=solids.points + options.scale * move,
                corners=solids.corners,
                point_data={"displacement": move.astype(np.float32)},
                cell_data=values | solids.labels,
            )
            name = write_output(folder / f"{stem}_{step:06d}.vtu", write).name
            # Static steps share a time, and ParaView would merge them.
            when = step if time is None else round(float(time[step]) + 1e-9 * row, 9)
            ElementTree.SubElement(collection, "DataSet", timestep=str(when), file=name)
            if progress:
                progress(done, len(rows))
    ElementTree.indent(root)
    text = ElementTree.tostring(root, "utf-8", xml_declaration=True)
    series = write_output(series, lambda draft: draft.write_bytes(text))
    names = [
        (kind, number, name)
        for kind in ("material", "member")
        for number, name in enumerate(result[f"{kind}s/name"])
    ]
    write_csv(folder / f"{stem}_names.csv", ["array", "value", "name"], names)
    return series
