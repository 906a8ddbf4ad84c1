"""A description, translated into the frame that is analysed for it."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

from femix_py.core.inputs import Spec
from femix_py.core.run_warning import RunWarning
from femix_py.model.frame import Model
from femix_py.results.reinforced import ReinforcedMember


@dataclass(frozen=True)
class Prepared:
    described: Spec
    kind: str
    frame: Model
    derived: dict[str, Any] = field(default_factory=dict)
    """What the translation chose."""
    warnings: Sequence[RunWarning] = ()
    reinforced: Sequence[ReinforcedMember] = ()
    displacement_scale: float = 1.0
    """The described displacement over the watched point's: 2 if half a column is analysed."""
    refusal: str = ""
    """Why it cannot be run, though it may have modes."""

    @property
    def is_column(self) -> bool:
        return self.kind == "column"
