from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from femix_py.cli.options import FigureFile, ModelFile, Units
from femix_py.cli.terminal import (
    NOT_CONVERGED,
    check_outputs,
    compile_notice,
    naming,
    show_warning,
    write_figure,
)

if TYPE_CHECKING:
    from femix_py.sections.section_result import SectionData


def _print_interaction(result: "SectionData") -> None:
    from femix_py.core.units import shown_unit
    from femix_py.core.wording import force_text

    diagram = result.interaction
    (force_unit, force), (moment_unit, moment) = shown_unit("kN"), shown_unit("kN m")
    title = f"N–M ({force_unit}, {moment_unit})"
    print(f"  {title:<17}{'tension':>9}{'compression':>13}{'largest moment':>16}")
    for name, each in (("nominal", diagram.nominal), ("peak", diagram.peak)):
        loads, moments = each.compression / 1e3 / force, each.moment / 1e6 / moment
        print(
            f"  {name:<17}{0.0 - loads[0]:>9.0f}{loads[-1]:>13.0f}{moments.max():>16.5g}"
            f"  under {loads[moments.argmax()]:.0f} {force_unit}"
        )
    if diagram.unconverged:
        left_out = ", ".join(map(force_text, diagram.unconverged))
        show_warning(f"the N–M diagram leaves out {left_out}, where no equilibrium was found.")


def _draw(results: "list[SectionData]", path: Path) -> None:
    from femix_py.plotting.canvas import new_figure
    from femix_py.plotting.moment_curvature_plots import plot_curve, plot_interaction
    from femix_py.sections.section_result import has_strength

    columns = 2 if all(has_strength(result) for result in results) else 1
    figure = new_figure(5.6 * columns, 4.2 * len(results))
    grid = figure.subplots(len(results), columns, squeeze=False, sharex="col", sharey="col")
    for result, row in zip(results, grid, strict=True):
        plot_curve(result, row[0]).tick_params(labelbottom=True)
        if columns == 2:
            plot_interaction(result, row[1]).tick_params(labelbottom=True)
    write_figure(figure, path)


def command(
    model: ModelFile,
    section: Annotated[
        str | None,
        typer.Option(
            help="One of a frame's sections, or a column's wrapped or bare part. By default it "
            "is a frame's only section, or each part of a column."
        ),
    ] = None,
    axial_load: Annotated[
        str | None,
        typer.Option(
            help='The compression, in N or as "185 kN". By default it is the column\'s, or else '
            "zero."
        ),
    ] = None,
    moment_angle: Annotated[
        str | None,
        typer.Option(
            help="The angle of the side that the moment compresses, from local y towards z, in "
            'rad or as "90 deg". By default it is 0. The neutral axis turns as it must.'
        ),
    ] = None,
    angle: Annotated[
        str | None,
        typer.Option(help="Hold the neutral axis instead, with the compressed side at this angle."),
    ] = None,
    max_curvature: Annotated[
        str | None,
        typer.Option(
            help='Where the curve ends, in 1/mm or as "0.2 1/m". By default that is at 1.5 times '
            "the ultimate curvature."
        ),
    ] = None,
    output: FigureFile = None,
    csv: Annotated[
        Path | None,
        typer.Option(help="Write the curve to this file, with a row for each limit point."),
    ] = None,
    interaction_csv: Annotated[
        Path | None, typer.Option(help="Write the N–M diagram to this file.")
    ] = None,
    units: Units = "si",
) -> None:
    """Give a section's moment–curvature curve, limit points and N–M diagram."""
    from femix_py.model.column_test import ColumnTest
    from femix_py.results import schema
    from femix_py.sections.moment_curvature import (
        Bending,
        analyse_quietly,
        unconverged_text,
    )
    from femix_py.sections.section_result import (
        has_strength,
        write_curves,
        write_interactions,
    )
    from femix_py.sections.sources import read_sections, section_names

    check_outputs(output, csv, interaction_csv, inputs=[model])
    keys = {"axial_load": axial_load, "max_curvature": max_curvature}
    keys |= {"angle": angle, "moment_angle": moment_angle}
    bending = Bending.from_keys(keys, "options")
    described = read_sections(model)
    every_part = section is None and isinstance(described, ColumnTest)
    names: list[str | None] = [*section_names(described)] if every_part else [section]
    with naming(model), compile_notice():
        results = [analyse_quietly(described, name, bending) for name in names]
        for result in results:
            print(result.summary())
            if has_strength(result):
                _print_interaction(result)
            print()
        if interaction_csv:
            print(f"N–M diagram: {write_interactions(interaction_csv, results)}")
    if csv:
        print(f"Curve: {write_curves(csv, results)}")
    if output:
        _draw(results, output)
    unconverged = [result for result in results if result.status == schema.NOT_CONVERGED]
    warnings = dict.fromkeys(warning for result in results for warning in result.warnings)
    for warning in (*warnings, *map(unconverged_text, unconverged)):
        show_warning(warning)
    if unconverged:
        raise typer.Exit(NOT_CONVERGED)
