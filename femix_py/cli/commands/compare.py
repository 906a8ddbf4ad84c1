from pathlib import Path
from typing import Annotated

import typer

from femix_py.cli import options
from femix_py.cli.terminal import check_outputs, naming, write_figure


def command(
    result: options.ResultFile,
    measured: Annotated[
        Path,
        typer.Argument(
            metavar="MEASURED", help="A table of displacement and force, or of strain and stress."
        ),
    ],
    output: options.FigureFile = None,
    report: Annotated[
        Path | None, typer.Option(help="Also write the HTML report, with the test in it.")
    ] = None,
    displacement_column: options.TableColumn = None,
    force_column: options.TableColumn = None,
    displacement_unit: options.TableUnit = None,
    force_unit: options.TableUnit = None,
    strain_column: options.TableColumn = None,
    stress_column: options.TableColumn = None,
    strain_unit: options.TableUnit = None,
    stress_unit: options.TableUnit = None,
    area: options.Area = None,
    gauge_length: options.GaugeLength = None,
    decimal: options.Decimal = None,
    encoding: options.Encoding = None,
    sheet: options.Sheet = None,
    units: options.Units = "si",
) -> None:
    """Score a result against a test, and draw one over the other."""
    from femix_py.api.comparing import compare
    from femix_py.api.result import load
    from femix_py.assessment.axial import axial_scales
    from femix_py.assessment.axial_records import read_measured
    from femix_py.plotting.canvas import new_figure
    from femix_py.plotting.kinds import draw_overview

    loaded = load(result)
    output = output or result.with_name(f"{result.stem}-compare.png")
    check_outputs(output, report, inputs=[result, measured])
    history = read_measured(
        measured,
        is_axial=bool(axial_scales(loaded)),
        displacement_column=displacement_column,
        force_column=force_column,
        displacement_unit=displacement_unit,
        force_unit=force_unit,
        strain_column=strain_column,
        stress_column=stress_column,
        strain_unit=strain_unit,
        stress_unit=stress_unit,
        area=area,
        gauge_length=gauge_length,
        decimal=decimal,
        encoding=encoding,
        sheet=sheet,
    )
    with naming(measured):
        comparison = compare(loaded, history)
    print(comparison.summary(), end="\n\n")
    write_figure(draw_overview(comparison, new_figure(11, 6.2)), output)
    if report:
        print(f"Report: {comparison.to_html(report)}")
