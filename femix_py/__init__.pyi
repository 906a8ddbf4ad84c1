# The public API. A name that is released here stays.

from ._version import __version__
from .api.bending import analyse_section
from .api.calibrating import calibrate
from .api.column_concrete import analyse_confinement, compare_laws
from .api.comparing import compare
from .api.result import Result, load
from .api.retrofitting import retrofit
from .api.runs import run
from .api.spectral import response_spectrum
from .api.vibration import analyse_modes
from .assessment.loops.measures import measure_loops
from .assessment.loops.scores import score
from .core.errors import InputError, RangeWarning
from .core.units import display_units
from .io.meshes.frame_mesh import read_frame_mesh
from .io.meshes.section_mesh import read_section_mesh
from .io.model_file import read_model
from .io.paraview import export_paraview
from .io.tables.histories import read_curve, read_history, read_strains
from .materials.laws.bilinear import Bilinear
from .materials.laws.chang_mander import ChangMander
from .materials.laws.elastic import Elastic
from .materials.laws.fafitis_shah import FafitisShah
from .materials.laws.hoshikuma import Hoshikuma
from .materials.laws.hosotani_kawashima import HosotaniKawashima
from .materials.laws.lam_teng import LamTeng
from .materials.laws.lee_choi_cha import LeeChoiCha
from .materials.laws.li_fang import LiFang
from .materials.laws.mander import Mander
from .materials.laws.modified_kent_park import ModifiedKentPark
from .materials.laws.saatcioglu_razvi import SaatciogluRazvi
from .materials.laws.sheikh_uzumeri import SheikhUzumeri
from .materials.laws.soliman_yu import SolimanYu
from .materials.laws.tabulated import Tabulated
from .materials.laws.varma import Varma
from .materials.pointwise import PointLaw
from .model.bars import Bar, BarRing
from .model.column_test import ColumnTest
from .model.connections import Diaphragm, Link, Spring
from .model.dashpot import Dashpot
from .model.earthquake import Damping, Earthquake, EarthquakeStage, Mass
from .model.frame import Hinge, Member, Model, Output
from .model.ground_motion import GroundMotion
from .model.protocol import Protocol
from .model.reinforced_section import ReinforcedSection
from .model.sections import (
    BoxSection,
    Cell,
    CircleSection,
    CustomSection,
    HollowCircleSection,
    OctagonSection,
    PointFibre,
    RectangleSection,
)
from .model.specimen import BarGroup, Bars, Column, Concrete, Modelling, Section, Ties, Wrap
from .model.stages import (
    DisplacementStage,
    LoadStage,
    MemberLoad,
    NodalLoad,
    PrescribedDisplacement,
)
from .studies.batch import run_batch
from .studies.ida import run_ida
from .studies.study import Study
from .studies.sweep import run_study

__all__ = [
    "Bar",
    "BarGroup",
    "BarRing",
    "Bars",
    "Bilinear",
    "BoxSection",
    "Cell",
    "ChangMander",
    "CircleSection",
    "Column",
    "ColumnTest",
    "Concrete",
    "CustomSection",
    "Damping",
    "Dashpot",
    "Diaphragm",
    "DisplacementStage",
    "Earthquake",
    "EarthquakeStage",
    "Elastic",
    "FafitisShah",
    "GroundMotion",
    "Hinge",
    "HollowCircleSection",
    "Hoshikuma",
    "HosotaniKawashima",
    "InputError",
    "LamTeng",
    "LeeChoiCha",
    "LiFang",
    "Link",
    "LoadStage",
    "Mander",
    "Mass",
    "Member",
    "MemberLoad",
    "Model",
    "Modelling",
    "ModifiedKentPark",
    "NodalLoad",
    "OctagonSection",
    "Output",
    "PointFibre",
    "PointLaw",
    "PrescribedDisplacement",
    "Protocol",
    "RangeWarning",
    "RectangleSection",
    "ReinforcedSection",
    "Result",
    "SaatciogluRazvi",
    "Section",
    "SheikhUzumeri",
    "SolimanYu",
    "Spring",
    "Study",
    "Tabulated",
    "Ties",
    "Varma",
    "Wrap",
    "__version__",
    "analyse_confinement",
    "analyse_modes",
    "analyse_section",
    "calibrate",
    "compare",
    "compare_laws",
    "display_units",
    "export_paraview",
    "load",
    "measure_loops",
    "read_curve",
    "read_frame_mesh",
    "read_history",
    "read_model",
    "read_section_mesh",
    "read_strains",
    "response_spectrum",
    "retrofit",
    "run",
    "run_batch",
    "run_ida",
    "run_study",
    "score",
]
