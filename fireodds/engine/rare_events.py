"""Subset simulation of one cell of a study."""

import numpy as np
from scipy import special

from fireodds.base.arrays import Array
from fireodds.base.outputs import SAFETY_MARGIN, Output
from fireodds.engine import subset
from fireodds.engine.catalogue import Catalogue
from fireodds.engine.evaluation import Columns, evaluate
from fireodds.samplers import streams
from fireodds.study.study import Study

ESTIMATE = (
    Output("failure_probability", "failure probability by subset simulation"),
    Output("failure_probability_lower", "lower end of its 95 % interval"),
    Output("failure_probability_upper", "upper end of its 95 % interval"),
)
COV = Output("failure_probability_cov", "its coefficient of variation")
EVALUATIONS = Output("evaluations", "number of times that the model was evaluated", dtype="int64")


def simulate_cell(study: Study, catalogue: Catalogue, cell: int) -> tuple[dict[str, Array], Array, Columns]:
    """Uniform numbers for the samples to store, their weights, and the cell's estimate. Cells share their streams."""
    generators = [streams.stream(study.seed, key, "subset", 0) for key in study.random]
    scalars = catalogue.scalars()

    def normals(count: int) -> Array:
        return special.ndtri(np.maximum([generator.random_sample(count) for generator in generators], streams.SMALLEST))

    def uniforms(points: Array) -> dict[str, Array]:
        independent = dict(zip(study.random, np.clip(special.ndtr(points), 1e-300, streams.LARGEST), strict=True))
        return {key: np.clip(u, 1e-300, streams.LARGEST) for key, u in study.correlation.mix(independent).items()}

    def margin(points: Array) -> Array:
        pieces = np.array_split(points, -(-points.shape[1] // study.model.rows_at_once), axis=1)
        columns = (evaluate(study, scalars, np.full(piece.shape[1], cell), uniforms(piece)) for piece in pieces)
        return np.concatenate([found[SAFETY_MARGIN.name] for found in columns])

    found = subset.simulate(margin, normals, study.samples, streams.stream(study.seed, "", "subset", 1))
    values = (*found.probability, found.cov, found.evaluations + study.samples)
    estimate = {
        output.name: np.array([value], output.dtype)
        for output, value in zip((*ESTIMATE, COV, EVALUATIONS), values, strict=True)
    }
    return uniforms(found.points), found.weights, estimate
