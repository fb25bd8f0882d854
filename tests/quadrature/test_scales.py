"""However small or large f and the weight are, an answer is right or refused."""

import numpy as np
import pytest

import histolib as hl

JUMP = 0.3137
SCALES = [1e-305, 1e-160, 1, 1e160, 5e307]


def step(x):
    return 1.0 + (x > JUMP)


def close_to(value, rel=1e-11):
    return pytest.approx(value, rel=rel, abs=0)


@pytest.mark.parametrize("of_f", SCALES)
@pytest.mark.parametrize("of_weight", SCALES)
def test_a_step_under_a_sloping_weight(of_f, of_weight):
    average = hl.cell_averages(lambda x: of_f * step(x), [0, 1], lambda x: of_weight * (1 + x))
    exact = 2 - (JUMP + JUMP**2 / 2) / 1.5
    assert average == close_to(of_f * exact)


@pytest.mark.parametrize("scale", SCALES)
def test_a_step_in_the_weight(scale):
    def weight(x):
        return scale * step(x)

    mean = (1 - JUMP**2 / 2) / (2 - JUMP)
    assert hl.masses([0, 1], weight) == close_to(scale * (2 - JUMP))
    assert hl.cell_averages(lambda x: x, [0, 1], weight) == close_to(mean)
    assert hl.moment_matrix([0, 1], weight, [np.positive], normalized=True) == close_to(mean)
    box = hl.ProductCells([0, 1], [0, 1])
    assert hl.cell_averages(lambda x, y: scale * x * y, box, weight) == close_to(scale * mean**2)


def test_each_cell_has_its_own_scale():
    def both(x):
        return np.where(x < 1, 1e-200, 1e200) * step(x % 1)

    exact = (4 - 3 * JUMP) / (2 - JUMP)
    assert hl.cell_averages(both, [0, 1, 2], both) == close_to([1e-200 * exact, 1e200 * exact])


@pytest.mark.parametrize("scale", [1e-200, 1e200])
def test_the_warning_does_not_depend_on_the_scale(scale):
    with pytest.warns(hl.AccuracyWarning, match="not converged"):
        hl.cell_averages(lambda x: scale / (1 - x), [0, 1], lambda x: scale + 0 * x)


def test_a_function_may_underflow():
    averages = hl.cell_averages(lambda x: np.exp(-x), [700, 720, 740, 760, 780])
    exact = np.exp([-700, -720, -740, -760]) * -np.expm1(-20) / 20
    assert averages == pytest.approx(exact, rel=1e-11, abs=1e-320)


@pytest.mark.parametrize(
    ("f", "weight", "message"),
    [
        (step, lambda x: 1e-320 * (1 + x), "below the range of a double"),
        (step, lambda x: 1e307 * np.sin(100 * x) ** 2, "too close to the end of the range"),
        (lambda x: 1e290 * x**-0.9, None, "f is inf"),
        (step, lambda x: 1e290 * (x**-0.9 + x**-0.8), "weight is inf"),
    ],
)
def test_values_that_leave_the_range_are_refused(f, weight, message):
    with pytest.raises(ValueError, match=message):
        hl.cell_averages(f, [0, 1], weight)


def test_a_mass_need_only_be_in_range_on_its_own_domain():
    assert hl.masses([0, 1, 1e20], lambda x: 1e-300 + 0 * x) == close_to([1e-300, 1e-280])
    assert hl.masses([0, 1e-10], lambda x: 1.5e308 + 0 * x) == close_to(1.5e298)


@pytest.mark.parametrize("config", [hl.sine(5, 1e-90), hl.fourth_kind(5, 1e-90)])
def test_small_averages_on_cells_of_small_mass(config):
    averages = 1e-250 * np.cos(config.centres)
    p = hl.histopolate(config.cells, averages=averages, weight=config.weight)
    assert p(0.5) == close_to(0.5e-250)


def test_integrals_on_boxes_with_one_heavy_and_one_light_side():
    for edges in ([0, 1e200], [0, 1e-200]), ([0, 1e-200], [0, 1e200]):
        for integral in 1e-200, 1e200:
            p = hl.histopolate(hl.ProductCells(*edges), integrals=[[integral]])
            assert p.coef == close_to(integral)
