"""Everything that a plugin needs. The built-in plugins import nothing else from seisrel."""

from seisrel.arrays import Floats, Integers, Truths
from seisrel.compiler import compiled
from seisrel.errors import InputError, KeyPath, Problem, suggest
from seisrel.estimates.errors import FEWEST_CLUSTERS, interval, reliability_index, sampling_error, too_few_motions
from seisrel.estimates.pivots import Pivots, percentile_limits
from seisrel.estimates.probability import Share, counted_probability, counted_share
from seisrel.estimates.regression import Regression, censored_regression
from seisrel.estimates.weights import (
    effective_size,
    weighted_median,
    weighted_moments,
    weights_are_too_uneven,
    weights_dominate,
)
from seisrel.formula import Formula
from seisrel.fragility.bootstrap import Bootstrap, clusters_of
from seisrel.fragility.curves import Curve, FragilityCurves, Measure, probabilities_of
from seisrel.fragility.exhibits import curve_series
from seisrel.fragility.finding import fragility_finding
from seisrel.fragility.observed import Observations
from seisrel.fragility.stripes import Stripes, curve_of, fit_stripes, goodness
from seisrel.interfaces.analysis import Analysis, Evidence, Finding
from seisrel.interfaces.fitting import Exporter, Fits, FragilityFit
from seisrel.interfaces.frames import (
    FrameModel,
    Interaction,
    Members,
    PlaneFrame,
    Reinforced,
    SpreadFrame,
    SpreadMembers,
    member_name,
    shear_spans,
)
from seisrel.interfaces.hazard import HazardCurve
from seisrel.interfaces.hinge_model import Backbones, CalibratedRange, HingeModel, HingeSections
from seisrel.interfaces.hysteresis import HysteresisRule, Springs
from seisrel.interfaces.judging import Criterion, DamageIndex, Margin, Run
from seisrel.interfaces.materials import (
    KGF_PER_CM2,
    Concrete,
    ConcreteCurves,
    Design,
    DesignBrief,
    DesignCode,
    FrameForces,
    HingeLength,
    Steel,
    StressCurve,
)
from seisrel.interfaces.motion import (
    Accelerogram,
    Envelope,
    GroundMotionModel,
    IntensityMeasure,
    MotionFit,
    MotionRequest,
    MotionSimulator,
    RecordSuite,
    TargetSpectrum,
)
from seisrel.interfaces.outcomes import Outcomes
from seisrel.interfaces.plugin import Plugin, Shortcuts
from seisrel.interfaces.pushover import EVENTS, CapacityCurves, LoadPattern, Pushover, PushoverJob
from seisrel.interfaces.record_format import Channel, RecordFormat
from seisrel.interfaces.sampler import AdaptiveSampler, RandomStreams, Sampler
from seisrel.interfaces.setup import Setup
from seisrel.interfaces.solver import Job, Response, Solver, Status
from seisrel.interfaces.springs import Capping, MemberProperties, by_sign
from seisrel.interfaces.structure import Damping, ShearBuilding, StructuralModel, Structure
from seisrel.reading.channels import points_up
from seisrel.reading.record_options import RecordOptions
from seisrel.reading.sheet import Sheet, read_sheet
from seisrel.reading.table import NumberTable, read_numbers
from seisrel.reading.text import read_lines
from seisrel.registry import Registry, hookimpl
from seisrel.report.display import inert
from seisrel.rule_kernel import check_rule, rule_address, trace_rule
from seisrel.sections.analysis import MomentCurvature, SectionAnalysis
from seisrel.sections.geometry import Sections
from seisrel.spectra.elastic import spectral_acceleration, spectral_displacement
from seisrel.spectra.inelastic import InelasticSpectrum, inelastic_spectrum
from seisrel.stages import stage
from seisrel_schemas import units
from seisrel_schemas.distributions import Distribution
from seisrel_schemas.exhibits import Axis, Cell, Chart, Interval, Series, Table
from seisrel_schemas.quantities import (
    Acceleration,
    Area,
    AreaLoad,
    Curvature,
    Drift,
    EveryInstalled,
    Files,
    FlexuralRigidity,
    Force,
    Frequency,
    Inherited,
    Inherits,
    Length,
    LineLoad,
    Mass,
    Moment,
    OneOrMany,
    Parameters,
    Rate,
    Ratio,
    Rotation,
    RotationalStiffness,
    Size,
    Stiffness,
    Stress,
    Time,
    UnitWeight,
    Velocity,
)
from seisrel_schemas.units import GRAVITY, Dimension

__all__ = [
    "EVENTS",
    "FEWEST_CLUSTERS",
    "GRAVITY",
    "KGF_PER_CM2",
    "Acceleration",
    "Accelerogram",
    "AdaptiveSampler",
    "Analysis",
    "Area",
    "AreaLoad",
    "Axis",
    "Backbones",
    "Bootstrap",
    "CalibratedRange",
    "CapacityCurves",
    "Capping",
    "Cell",
    "Channel",
    "Chart",
    "Concrete",
    "ConcreteCurves",
    "Criterion",
    "Curvature",
    "Curve",
    "DamageIndex",
    "Damping",
    "Design",
    "DesignBrief",
    "DesignCode",
    "Dimension",
    "Distribution",
    "Drift",
    "Envelope",
    "EveryInstalled",
    "Evidence",
    "Exporter",
    "Files",
    "Finding",
    "Fits",
    "FlexuralRigidity",
    "Floats",
    "Force",
    "Formula",
    "FragilityCurves",
    "FragilityFit",
    "FrameForces",
    "FrameModel",
    "Frequency",
    "GroundMotionModel",
    "HazardCurve",
    "HingeLength",
    "HingeModel",
    "HingeSections",
    "HysteresisRule",
    "InelasticSpectrum",
    "Inherited",
    "Inherits",
    "InputError",
    "Integers",
    "IntensityMeasure",
    "Interaction",
    "Interval",
    "Job",
    "KeyPath",
    "Length",
    "LineLoad",
    "LoadPattern",
    "Margin",
    "Mass",
    "Measure",
    "MemberProperties",
    "Members",
    "Moment",
    "MomentCurvature",
    "MotionFit",
    "MotionRequest",
    "MotionSimulator",
    "NumberTable",
    "Observations",
    "OneOrMany",
    "Outcomes",
    "Parameters",
    "Pivots",
    "PlaneFrame",
    "Plugin",
    "Problem",
    "Pushover",
    "PushoverJob",
    "RandomStreams",
    "Rate",
    "Ratio",
    "RecordFormat",
    "RecordOptions",
    "RecordSuite",
    "Registry",
    "Regression",
    "Reinforced",
    "Response",
    "Rotation",
    "RotationalStiffness",
    "Run",
    "Sampler",
    "SectionAnalysis",
    "Sections",
    "Series",
    "Setup",
    "Share",
    "ShearBuilding",
    "Sheet",
    "Shortcuts",
    "Size",
    "Solver",
    "SpreadFrame",
    "SpreadMembers",
    "Springs",
    "Status",
    "Steel",
    "Stiffness",
    "Stress",
    "StressCurve",
    "Stripes",
    "StructuralModel",
    "Structure",
    "Table",
    "TargetSpectrum",
    "Time",
    "Truths",
    "UnitWeight",
    "Velocity",
    "by_sign",
    "censored_regression",
    "check_rule",
    "clusters_of",
    "compiled",
    "counted_probability",
    "counted_share",
    "curve_of",
    "curve_series",
    "effective_size",
    "fit_stripes",
    "fragility_finding",
    "goodness",
    "hookimpl",
    "inelastic_spectrum",
    "inert",
    "interval",
    "member_name",
    "percentile_limits",
    "points_up",
    "probabilities_of",
    "read_lines",
    "read_numbers",
    "read_sheet",
    "reliability_index",
    "rule_address",
    "sampling_error",
    "shear_spans",
    "spectral_acceleration",
    "spectral_displacement",
    "stage",
    "suggest",
    "too_few_motions",
    "trace_rule",
    "units",
    "weighted_median",
    "weighted_moments",
    "weights_are_too_uneven",
    "weights_dominate",
]
