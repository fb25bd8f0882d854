"""The type aliases and floating-point constants that the whole package shares."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]  # of doubles, or of integers for indices and interval matrices
Function = Callable[..., Any]  # a user's function: of arrays or of numbers, one for each axis
EPS = float(np.finfo(float).eps)  # 2.2e-16, the distance from 1 to the next double
TINY = float(np.finfo(float).tiny)  # 2.2e-308, the smallest double with all its digits
