import sys
from pathlib import Path
from typing import Annotated

import typer

from femix_py.cli.options import ModelFile, Units
from femix_py.cli.terminal import (
    INTERRUPTED,
    NOT_CONVERGED,
    compile_notice,
    naming,
    progress_bar,
    refuse_to_overwrite,
)


def command(
    model: ModelFile,
    output: Annotated[
        Path | None,
        typer.Option(
            "--output", "-o", help="The result's file. By default it is MODEL.h5, in this folder."
        ),
    ] = None,
    threads: Annotated[
        int | None,
        typer.Option(
            min=1, help="The number of threads. By default only a large model uses several."
        ),
    ] = None,
    log: Annotated[bool, typer.Option("--log", help="Print a line for each iteration.")] = False,
    units: Units = "si",
) -> None:
    """Run a model file, and store its results in HDF5."""
    from femix_py.analysis.compiling_ahead import compiling_ahead
    from femix_py.analysis.running import run_quietly
    from femix_py.assessment.summary import summarise
    from femix_py.io.model_file import read_model
    from femix_py.results import schema
    from femix_py.results.hdf5 import partial_path

    described = read_model(model)
    output = output or Path(f"{model.stem}.h5")
    refuse_to_overwrite(output, model)
    try:
        with (
            naming(model),
            compile_notice(),
            compiling_ahead(threads),
            progress_bar("Steps") as progress,
        ):
            result = run_quietly(described, output, progress, threads, sys.stdout if log else None)
    except KeyboardInterrupt:
        partial = partial_path(output)
        kept = f" The steps so far are in {partial}." if partial.exists() else ""
        print(f"Interrupted.{kept}", file=sys.stderr)
        raise typer.Exit(INTERRUPTED) from None
    print(summarise(result))
    print(f"Results: {result.path}")
    if result.status == schema.NOT_CONVERGED:
        raise typer.Exit(NOT_CONVERGED)
