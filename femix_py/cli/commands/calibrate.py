from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, cast

import typer

from femix_py.cli import terminal
from femix_py.cli.commands.material import law_class, parse_keys
from femix_py.cli.options import (
    Area,
    Decimal,
    Encoding,
    FigureFile,
    GaugeLength,
    Sheet,
    TableColumn,
    TableUnit,
)
from femix_py.core.errors import InputError
from femix_py.core.outputs import write_output

if TYPE_CHECKING:
    from femix_py.calibration.free_keys import Bounds
    from femix_py.materials.law import Law
    from femix_py.model.column_test import ColumnTest


def _parse_fit(words: list[str]) -> "dict[str, Bounds]":
    fit: dict[str, Bounds] = {}
    for word in words:
        key, equals, bounds = (part.strip() for part in word.partition("="))
        if not key or (equals and bounds.count(":") != 1):
            raise InputError(f"--fit {word}: write KEY, or KEY=LOW:HIGH for its bounds")
        if key in fit:
            raise InputError(f"--fit {key} is given twice; remove one")
        low, _, high = (part.strip() for part in bounds.partition(":"))
        fit[key] = low or None, high or None
    return fit


def _law(name: str, words: list[str], fit: "dict[str, Bounds]") -> "Law":
    from femix_py.calibration.free_keys import read_bounds

    kind, keys = law_class(name), parse_keys(words)
    for key, field in kind.model_fields.items():
        low, high = read_bounds(key, fit.get(key))
        if field.is_required() and low is not None and high is not None:
            keys.setdefault(key, (low + high) / 2)
    return kind.from_keys(keys, name)


def _column(path: Path, words: list[str]) -> "ColumnTest":
    from femix_py.io.model_file import read_model
    from femix_py.model.column_test import ColumnTest

    if words:
        raise InputError(
            f"'{words[0]}': a column's keys belong in {path}; put --fit before each key to fit, "
            "and --curve before each file"
        )
    model = read_model(path)
    if not isinstance(model, ColumnTest):
        raise InputError(f"{path}: is a frame; give a column test, or fit its laws by name")
    return model


def command(
    model: Annotated[
        str, typer.Argument(metavar="LAW|MODEL.toml", help="A law's name, or a column's file.")
    ],
    fit: Annotated[
        list[str],
        typer.Option(
            metavar="KEY[=LOW:HIGH]",
            help="A key to fit, with bounds that may carry units. Repeat it for more keys.",
        ),
    ],
    curve: Annotated[
        list[Path],
        typer.Option(
            help="A table of strain and stress, or of displacement and force for lateral loops. "
            "Repeat it for more curves."
        ),
    ],
    keys: Annotated[
        list[str] | None,
        typer.Argument(metavar="[KEY=VALUE]...", help="A law's fixed keys and starting values."),
    ] = None,
    objective: Annotated[
        str,
        typer.Option(help="What to minimise: least-squares, or lee-choi-cha for monotonic curves."),
    ] = "least-squares",
    output: FigureFile = None,
    block: Annotated[
        Path | None, typer.Option(help="Also write the fitted keys to this TOML file.")
    ] = None,
    starts: Annotated[
        int | None,
        typer.Option(min=1, help="The number of descents. By default a law has 4 and a column 1."),
    ] = None,
    compression_sign: Annotated[
        str | None,
        typer.Option(help="Whether the curves write compression as positive or negative."),
    ] = None,
    strain_column: TableColumn = None,
    stress_column: TableColumn = None,
    strain_unit: TableUnit = None,
    stress_unit: TableUnit = None,
    area: Area = None,
    gauge_length: GaugeLength = None,
    displacement_column: TableColumn = None,
    force_column: TableColumn = None,
    displacement_unit: TableUnit = None,
    force_unit: TableUnit = None,
    decimal: Decimal = None,
    encoding: Encoding = None,
    sheet: Sheet = None,
) -> None:
    """Fit keys of a law to measured curves, or of a column to its measured loops."""
    from femix_py.api.calibrating import calibrate
    from femix_py.assessment.axial_records import is_axial_column, read_measured
    from femix_py.io.tables.histories import read_curve

    file, chosen = Path(model), _parse_fit(fit)
    is_column = bool(file.suffix) or file.name != model
    output = output or (file.with_name(f"{file.stem}-fit.png") if is_column else None)
    output = output or Path(f"{model}-fit.png")
    if block and block.suffix.lower() != ".toml":
        raise InputError(f"{block}: the block's name must end in .toml")
    terminal.check_outputs(output, block, inputs=[file, *curve])

    of_curves = {
        "strain_column": strain_column,
        "stress_column": stress_column,
        "strain_unit": strain_unit,
        "stress_unit": stress_unit,
        "area": area,
        "gauge_length": gauge_length,
    }
    of_loops = {
        "displacement_column": displacement_column,
        "force_column": force_column,
        "displacement_unit": displacement_unit,
        "force_unit": force_unit,
    }
    options: dict[str, Any] = of_curves | {"decimal": decimal, "encoding": encoding, "sheet": sheet}
    subject = _column(file, keys or []) if is_column else _law(model, keys or [], chosen)
    is_axial = is_axial_column(subject)
    foreign = {} if is_axial else of_curves if is_column else of_loops
    for name in (name for name, value in foreign.items() if value):
        raise InputError(
            f"--{name.replace('_', '-')} is for fitting a {'law' if is_column else 'column'}; "
            "leave it out"
        )
    measured = {
        str(path): read_measured(path, is_axial, **options | of_loops)
        if is_column
        else read_curve(path, **options)
        for path in curve
    }

    with terminal.compile_notice(), terminal.progress_bar("Trials") as show:
        unknown_total = cast(int, None)  # the bar then pulses
        calibration = calibrate(
            subject,
            measured,
            chosen,
            objective=objective,
            compression_sign=compression_sign,
            starts=starts,
            progress=(lambda trials: show(trials, unknown_total)) if show else None,
        )
    print(calibration.summary(), calibration.to_toml(), sep="\n\n", flush=True)
    for warning in calibration.warnings:
        terminal.show_warning(warning)
    if block:
        block = write_output(block, lambda draft: draft.write_text(calibration.to_toml(), "utf-8"))
        print(f"Block: {block}")
    terminal.write_figure(calibration.plot(), output)
