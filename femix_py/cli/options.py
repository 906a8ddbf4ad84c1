"""Arguments and options that several commands share."""

from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Context, Option

_TABLES = "Give it only when a message asks."


def _use_units(context: Context, system: Any) -> Any:
    if system != "si":
        from femix_py.core.units import display_units

        context.with_resource(display_units(system.lower()))
    return system


Units = Annotated[
    str, Option(metavar="si|us", callback=_use_units, help="Choose us for inches, kips and ksi.")
]
ModelFile = Annotated[Path, Argument(metavar="MODEL.toml", help="A model file.")]
ResultFile = Annotated[Path, Argument(metavar="OUT.h5", help="A result of `femix run`.")]
FigureFile = Annotated[
    Path | None, Option("--output", "-o", help="Draw the figure in this file: .png, .svg or .pdf.")
]
Decimal = Annotated[str | None, Option(help=f"The decimal mark, point or comma. {_TABLES}")]
Encoding = Annotated[str | None, Option(help=f"The text's encoding, such as cp1252. {_TABLES}")]
Sheet = Annotated[str | None, Option(help=f"A workbook's sheet, by name or number. {_TABLES}")]
Area = Annotated[str | None, Option(help="The area in mm² that turns a curve's load into stress.")]
GaugeLength = Annotated[
    str | None, Option(help="The length in mm that turns a curve's extension into strain.")
]
TableColumn = Annotated[
    str | None, Option(help=f"The column's name, or its number from 1. {_TABLES}")
]
RecordStep = Annotated[float | None, Option(help=f"A record's time step, in s. {_TABLES}")]
TableUnit = Annotated[str | None, Option(help=f"The unit, if the header gives none. {_TABLES}")]
