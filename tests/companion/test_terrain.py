import numpy as np
import pytest

import histolib as hl
from histolib.companion import terrain


def test_a_box_within_one_pixel_has_its_height():
    x, y, z = terrain.load()
    east = hl.Cells([[x[7] - 0.01, x[7] + 0.01]], domain=(0, x[-1]))
    north = hl.Cells([[y[200] - 0.01, y[200] + 0.01]], domain=(0, y[-1]))
    averages = terrain.first_kind_averages(hl.ProductCells(east, north))
    np.testing.assert_array_equal(averages, [[z[7, 200]]])


def test_it_refuses_boxes_that_do_not_fit_the_grid():
    inside = hl.Cells.from_edges([0, 10, 20])
    outside = hl.Cells.from_edges([0, 40, 50])
    with pytest.raises(ValueError, match="give two axes"):
        terrain.first_kind_averages(hl.ProductCells(inside, inside, inside))
    with pytest.raises(ValueError, match="off the grid"):
        terrain.first_kind_averages(hl.ProductCells(inside, outside))
