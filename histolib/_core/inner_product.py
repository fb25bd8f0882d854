"""The inner product u^T W v that row weights define."""

import numpy as np
from numpy.typing import ArrayLike

from .arguments import real_array
from .types import Array

_SYMMETRY_TOLERANCE = 1e-10  # relative to the largest entry


def whiten(M: Array, W: ArrayLike | None, name: str = "W") -> Array:
    """Return C M with C^T C = W, so that the inner product of W becomes the plain one.

    `W` is None for the identity, a flat array for a diagonal, or a whole matrix. It must be
    symmetric and positive definite. `name` is for messages.
    """
    if W is None:
        return M
    weights = real_array(W, name)
    n = len(M)
    if weights.shape == (n,):
        if weights.min() <= 0:
            raise ValueError(f"{name} holds {weights.min()}; every row weight must be positive")
        return np.sqrt(weights)[:, None] * M
    if weights.shape != (n, n):
        raise ValueError(f"{name} has shape {weights.shape}; give shape ({n},) or ({n}, {n})")
    if np.abs(weights - weights.T).max() > _SYMMETRY_TOLERANCE * np.abs(weights).max():
        raise ValueError(f"{name} is not symmetric; give a symmetric positive definite matrix")
    try:
        return np.linalg.cholesky(weights).T @ M
    except np.linalg.LinAlgError:
        raise ValueError(f"{name} is not positive definite; give one that is") from None
