import pytest

from lotwise.data.samples import SAMPLES
from lotwise.reading import read
from sample_data.dairy import dairy
from sample_data.generate import bicycle_factory, pump_plant, stool_workshop
from solver.solve import unsearched


@pytest.mark.parametrize(
    ("sample", "make"), list(zip(SAMPLES, (stool_workshop, bicycle_factory, pump_plant, dairy), strict=True))
)
def test_a_sample_is_as_generated_and_described_and_can_be_met(sample, make):
    problem = read(sample.path)
    assert problem == make() and not problem.warnings
    size = f"{len(problem.items)} items, {len(problem.resources)} resources, {len(problem.periods)} "
    assert sample.description.startswith(size)
    baseline = unsearched(problem, "mlclsp", "auto", None).evaluation
    assert baseline.feasible and not any(baseline.rank[:-1])
