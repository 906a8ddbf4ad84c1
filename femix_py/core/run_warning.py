"""A warning of a run, in a form that a script can test."""

from dataclasses import dataclass, field


@dataclass(frozen=True)
class RunWarning:
    """One thing to beware of, in one member or in the whole model."""

    code: str
    """A short name for its kind, such as "outside-tests". It stays when the wording changes."""
    text: str
    """The warning in a sentence or two."""
    values: dict[str, float] = field(default_factory=dict)
    """The numbers that it rests on, by name, in N, mm and MPa."""
    member: str | None = None
    """The member that it concerns, or None if it concerns the whole model."""
