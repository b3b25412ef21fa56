"""The types of a fire study's inputs. Written by tools/input_types.py from the declarations of the keys."""

from typing import TypedDict

from fireodds.base.arrays import Array, Real
from fireodds.reliability.inputs import RiskInputs


class ProjectInputs(TypedDict, total=False):
    name: str
    reference: str
    author: str
    checker: str
    revision: str


class WindowInputs(TypedDict, total=False):
    width: Real
    height: Real
    sill: Real
    count: Real


class RoofOpeningInputs(TypedDict, total=False):
    area: Real


class LiningInputs(TypedDict, total=False):
    surface: str
    conductivity: Real
    specific_heat: Real
    density: Real
    thickness: Real


class CompartmentInputs(TypedDict, total=False):
    length: Real
    width: Real
    height: Real
    occupancy: str
    fire_load: Real
    combustion_factor: Real
    danger: str
    measures: tuple[str, ...]
    glazing: str
    intact_glazing: Real
    thermal_inertia: Real
    windows: list[WindowInputs]
    roof_openings: list[RoofOpeningInputs]
    linings: list[LiningInputs]


class FireColumns(TypedDict, total=False):
    time: Array
    temperature: Array
    heat_release: Array


class FireInputs(TypedDict, total=False):
    model: str
    enclosure_fire_load: Real
    opening_factor: Real
    thermal_inertia: Real
    growth: str
    model_uncertainty: str
    model_factor: Real
    convection: Real
    duration: Real
    out_of_range: str
    fire_load: Real
    floor_area: Real
    enclosure_area: Real
    opening_area: Real
    opening_height: Real
    heat_release_rate: Real
    partial_factor: Real
    length: Real
    width: Real
    height: Real
    spread_rate: Real
    position: Real
    member_height: Real
    near_field_temperature: Real
    near_field: str
    flapping_angle: Real
    diameter: Real
    distance: Real
    file: FireColumns
    column: object
    time_column: str
    time_unit: str
    columns: object
    unit: object
    missing: object
    where: object
    rows: str
    sheet: str
    decimal: str
    nominal: bool
    burning: str
    heat_release_factor: Real
    temperature_rise: Real
    time_of_peak: Real
    shape_constant: Real


class ConcreteInputs(TypedDict, total=False):
    model: str
    conductivity_limit: str
    moisture: Real
    density: Real
    aggregate: str
    out_of_range: str
    conductivity: Real
    specific_heat: Real


class ProtectionColumns(TypedDict, total=False):
    temperature: Array
    conductivity: Array
    specific_heat: Array
    density: Array


class ProtectionInputs(TypedDict, total=False):
    thickness: Real
    conductivity: Real
    specific_heat: Real
    density: Real
    model: str
    method: str
    encasement: str
    file: ProtectionColumns
    columns: object
    unit: object
    missing: object
    where: object
    rows: str
    sheet: str
    decimal: str
    conductivity_factor: Real
    scatter: str
    conductivity_deviate: Real
    specific_heat_deviate: Real
    density_deviate: Real


class StrengthInputs(TypedDict, total=False):
    span: Real
    moment_coefficient: Real
    bending: str
    permanent_load: Real
    imposed_load: Real
    combination_factor: Real
    bar_area: Real
    bar_spacing: Real
    steel: str
    steel_strength: Real
    concrete_strength: Real
    high_strength_class: Real
    resistance_model_factor: Real
    load_model_factor: Real
    prestress: Real
    buckling_length: Real
    eccentricity: Real
    lateral_buckling_length: Real
    lateral_eccentricity: Real
    ambient_buckling_length: Real
    action: str
    uniform_moment_factor: Real
    elastic_modulus: Real
    strength_model: str
    strength_deviate: Real
    moment_gradient_factor: Real
    adaptation_factor: Real


class BarInputs(TypedDict, total=False):
    face: str
    count: Real
    diameter: Real
    area: Real
    axis_distance: Real


class DimensionsInputs(TypedDict, total=False):
    shape: str
    depth: Real
    width: Real
    web_thickness: Real
    flange_thickness: Real
    root_radius: Real
    thickness: Real
    corner_radius: Real
    diameter: Real


class MemberInputs(TypedDict, total=False):
    model: str
    thickness: Real
    axis_distance: Real
    emissivity: Real
    unexposed_convection: Real
    concrete: ConcreteInputs
    protection: ProtectionInputs
    strength: StrengthInputs
    width: Real
    depth: Real
    exposed: str
    bars: list[BarInputs]
    section_factor: Real
    section: str
    dimensions: DimensionsInputs
    specific_heat: Real
    out_of_range: str
    shadow_factor: Real


class FailureInputs(TypedDict, total=False):
    critical_temperature: Real
    utilisation: Real
    buckling_prevented: bool
    unexposed_rise: Real


class SolverInputs(TypedDict, total=False):
    refine: Real


class FireResistanceInputs(TypedDict, total=False):
    fractile: Real
    building_height: Real


class SpreadInputs(TypedDict, total=False):
    neighbours: tuple[str, ...]
    wall_resistance: Real
    door_open: Real


class OutputInputs(TypedDict, total=False):
    times: tuple[float, ...]
    depths: tuple[float, ...]
    time_equivalence: bool
    keep: str


class FireStudyInputs(TypedDict, total=False):
    title: str
    project: ProjectInputs
    compartment: CompartmentInputs
    fire: FireInputs
    member: MemberInputs
    failure: FailureInputs
    solver: SolverInputs
    fire_resistance: FireResistanceInputs
    spread: SpreadInputs
    output: OutputInputs
    risk: RiskInputs
    nominal: dict[str, Real]
