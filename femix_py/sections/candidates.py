"""Every concrete law that applies to a section, and why the others do not."""

from contextlib import suppress
from dataclasses import dataclass, replace

from femix_py.core.errors import InputError
from femix_py.materials.concrete.concrete_law import ConcreteLaw
from femix_py.materials.concrete.detailing import Detailing, NotApplicable
from femix_py.materials.law import known_laws


@dataclass(frozen=True)
class Candidate:
    name: str
    """The law's, followed by its constants if they are not the original ones."""
    core: ConcreteLaw
    cover: ConcreteLaw


def candidate(name: str, core: ConcreteLaw, cover: ConcreteLaw) -> Candidate:
    constants = getattr(core, "constants", "original")
    return Candidate(name if constants == "original" else f"{name}, {constants}", core, cover)


def _ignores_wrap(core: ConcreteLaw, detailing: Detailing) -> bool:
    try:
        return core == core.for_section(replace(detailing, wrap=None), "core")
    except NotApplicable:
        return False


def _variants(kind: type[ConcreteLaw], detailing: Detailing) -> list[Candidate]:
    core, cover = kind.for_section(detailing, "core"), kind.for_section(detailing, "cover")
    if detailing.wrap and _ignores_wrap(core, detailing):
        raise NotApplicable("takes no account of a wrap")
    cores = [core]
    # The refined constants were fitted on tied cores alone.
    if "constants" in kind.model_fields and detailing.ties:
        with suppress(InputError):
            cores.append(core.replace(constants="refined"))
    return [candidate(kind.name, each, cover) for each in cores]


def candidates(detailing: Detailing) -> tuple[list[Candidate], dict[str, str]]:
    """The laws that apply, and by name the reason against each of the others."""
    found, reasons = [], {}
    for name, kind in known_laws().items():
        if issubclass(kind, ConcreteLaw):
            try:
                found += _variants(kind, detailing.as_solid())
            except NotApplicable as reason:
                reasons[name] = str(reason).removeprefix(name).lstrip(": ")
    return found, reasons
