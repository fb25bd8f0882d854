"""Masses, moments and averages: Gauss rules and adaptive refinement.

Throughout, x is the cells' own coordinate, and t is x mapped to [-1, 1].

`masses`, `moments` and `averages` hold the public functions. Under them, cells are cut into
`panels`, and a `rule` is laid on those: by `gauss` for a Jacobi weight and polynomials, and by
`adaptive` for an `integrand` that can only be sampled. `boxes` averages over product cells.
"""
