"""Interval families on a grid, and their endpoint graphs (Section 2)."""

from functools import cached_property

import networkx as nx
import numpy as np
from numpy.typing import ArrayLike
from scipy.sparse import coo_matrix
from scipy.sparse.csgraph import connected_components

from ._core.arguments import first_true, frozen, listing, real_array, require_dense, whole_number
from ._core.fixed import Fixed
from ._core.tree import Walk, path_sums, solve, walk
from ._core.types import Array
from .cells import AngularCells, Cells


class IntervalFamily(Fixed):
    """Distinct intervals [x_l, x_r] on a grid x_0 < ... < x_n, given by their indices.

    The endpoint graph has the grid points as its vertices, and the intervals as its edges. Two
    families are equal if they have the same n, and the same pairs in the same order.

    Parameters
    ----------
    pairs : array_like of shape (m, 2)
        Indices (l, r) with 0 <= l < r <= n. Their order is the order of the rows.
    n : int
        The number N of elementary cells.

    Attributes
    ----------
    pairs : ndarray of shape (m, 2)
        The indices, as read-only integers.
    n : int
        The number of elementary cells.

    Examples
    --------
    >>> import histolib as hl
    >>> family = hl.IntervalFamily([(0, 2), (1, 2)], 2)
    >>> family.matrix().tolist(), family.inverse().tolist()
    ([[1, 1], [0, 1]], [[1, -1], [0, 1]])
    """

    _FIXED = "n", "pairs", "path_lengths"

    def __init__(self, pairs: ArrayLike, n: int) -> None:
        self.n = whole_number(n, "n", 1)
        self.pairs = frozen(_as_pairs(pairs, self.n))

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, IntervalFamily):
            return NotImplemented
        return self.n == other.n and np.array_equal(self.pairs, other.pairs)

    def __hash__(self) -> int:
        return hash((self.n, self.pairs.tobytes()))

    def __len__(self) -> int:
        return len(self.pairs)

    def __repr__(self) -> str:
        pairs = [(l, r) for l, r in self.pairs.tolist()]
        return f"IntervalFamily([{listing(pairs)}], {self.n})"

    def matrix(self) -> Array:
        """Return the interval matrix A_S of Proposition 1.

        Returns
        -------
        ndarray of shape (m, n)
            Integers: 1 where the interval s_i contains the elementary cell e_j, and else 0.

        Examples
        --------
        >>> import histolib as hl
        >>> print(hl.IntervalFamily([(0, 3), (1, 3), (1, 2)], 3).matrix())
        [[1 1 1]
         [0 1 1]
         [0 1 0]]
        """
        require_dense(len(self), self.n, "family.solve and histopolate need no matrix")
        l = self.pairs[:, :1]
        r = self.pairs[:, 1:]
        j = np.arange(1, self.n + 1)
        contains = (l < j) & (j <= r)
        return contains.astype(np.int64)

    def graph(self) -> nx.Graph:
        """Return the endpoint graph G_S of Theorem 1.

        Returns
        -------
        networkx.Graph
            A new graph on the vertices 0, ..., n. An edge's ``index`` is its row of A_S.

        Examples
        --------
        >>> import histolib as hl
        >>> hl.IntervalFamily([(0, 2), (1, 2)], 2).graph().edges[1, 2]
        {'index': 1}
        """
        graph = nx.empty_graph(self.n + 1)
        for i, (l, r) in enumerate(self.pairs.tolist()):
            graph.add_edge(l, r, index=i)
        return graph

    @property
    def is_unisolvent(self) -> bool:
        """Whether there are n intervals and they connect all grid points (Theorem 1)."""
        return len(self) == self.n and len(self._walk.order) == self.n + 1

    def inverse(self) -> Array:
        """Return the inverse B_S of the interval matrix (Theorem 2).

        Returns
        -------
        ndarray of shape (n, n)
            Integers. Row j - 1 is the path P_j from j - 1 to j: 1 for an interval that it
            crosses from left to right, -1 for one that it crosses back, and else 0.

        Raises
        ------
        ValueError
            If the family is not unisolvent, or the matrix would pass the size limit.

        Examples
        --------
        >>> import histolib as hl
        >>> print(hl.IntervalFamily([(0, 3), (1, 3), (1, 2)], 3).inverse())
        [[ 1 -1  0]
         [ 0  0  1]
         [ 0  1 -1]]
        """
        tree = require_tree(self)
        require_dense(self.n, self.n, "family.solve needs no matrix")
        from_root = np.zeros((self.n + 1, self.n), np.int64)  # row v: the path from 0 to v
        for v in tree.order[1:]:
            parent = tree.parent[v]
            from_root[v] = from_root[parent]
            from_root[v, tree.edge[v]] = 1 if parent < v else -1
        # Back from j - 1 to the root and out to j: the stretch that they share cancels.
        return from_root[1:] - from_root[:-1]

    def solve(self, integrals: ArrayLike) -> Array:
        """Apply B_S by one walk of the tree, with no matrix (Theorem 2).

        Parameters
        ----------
        integrals : array_like of shape (n,)
            Integrals over the family's intervals.

        Returns
        -------
        ndarray of shape (n,)
            The integrals over the elementary cells, correctly rounded.

        Raises
        ------
        ValueError
            If the family is not unisolvent, or there is not one integral for each interval.

        Examples
        --------
        >>> import histolib as hl
        >>> print(hl.IntervalFamily([(0, 3), (1, 3), (1, 2)], 3).solve([111, 110, 10]))
        [  1.  10. 100.]
        """
        y = real_array(integrals, "integrals")
        if y.shape != (len(self),):
            raise ValueError(f"integrals has shape {y.shape}; give {len(self)} numbers")
        return solve(require_tree(self), y)

    def path(self, j: int) -> list[int]:
        """Return the path P_j, which joins the two ends of the elementary cell e_j (Remark 2).

        Parameters
        ----------
        j : int
            1 <= j <= n.

        Returns
        -------
        list of int
            Its vertices, from j - 1 to j.

        Raises
        ------
        ValueError
            If the family is not unisolvent, or j is out of range.

        Examples
        --------
        >>> import histolib as hl
        >>> hl.IntervalFamily([(0, 3), (1, 3), (1, 2)], 3).path(1)
        [0, 3, 1]
        """
        require_tree(self)
        j = whole_number(j, "j", 1)
        if j > self.n:
            raise ValueError(f"j is {j}; use 1 <= j <= {self.n}")
        return list(nx.shortest_path(self.graph(), j - 1, j))

    @cached_property
    def path_lengths(self) -> Array:
        """The numbers of edges of P_1, ..., P_n, as read-only integers (Corollary 1).

        A family that is not unisolvent has no such paths, and raises `ValueError`.
        """
        tree = require_tree(self)
        return frozen(path_sums(tree, lengths=np.ones(self.n, np.int64)))

    @property
    def max_path_length(self) -> int:
        """L_max, the largest of `path_lengths`, and the infinity norm of B_S (Corollary 1)."""
        return int(self.path_lengths.max())

    @property
    def max_width(self) -> int:
        """W_max, the largest r - l, and the infinity norm of A_S (Corollary 2)."""
        widths = self.pairs[:, 1] - self.pairs[:, 0]
        return int(widths.max())

    def cond(self, norm: float = 2) -> float:
        """Return a condition number of A_S.

        Parameters
        ----------
        norm : {2, numpy.inf}, optional
            The infinity norm uses Corollary 2, and the 2-norm the B_S of Corollary 3.

        Returns
        -------
        float
            For the infinity norm it is the integer W_max L_max, which needs no matrix.

        Raises
        ------
        ValueError
            If the family is not unisolvent, the norm is neither of the two, or the 2-norm would
            need a matrix past the size limit.

        Examples
        --------
        >>> import numpy as np
        >>> import histolib as hl
        >>> hl.IntervalFamily([(0, 3), (1, 3), (1, 2)], 3).cond(np.inf)
        6
        """
        if norm == np.inf:
            return self.max_width * self.max_path_length
        if norm != 2:
            raise ValueError(f"norm is {norm!r}; use 2 or numpy.inf")
        return float(np.linalg.cond(self.inverse()))

    def kernel_vector(self) -> Array:
        """Return a vector c != 0 with A_S c = 0, as in the proof of Theorem 1.

        Returns
        -------
        ndarray of shape (n,)
            Integers. c_1 + ... + c_v is 0 if a path joins the grid point v to 0, and else 1.

        Raises
        ------
        ValueError
            If the graph is connected, so that there is no such vector.

        Examples
        --------
        >>> import histolib as hl
        >>> print(hl.IntervalFamily([(0, 2), (1, 3)], 3).kernel_vector())
        [ 1 -1  1]
        """
        is_reached = np.array(self._walk.depth) >= 0
        if is_reached.all():
            raise ValueError("the graph is connected, so A_S has no kernel; drop an interval")
        # Row (l, r) of A_S c is totals[r] - totals[l], and an edge's ends are in one component.
        totals = np.where(is_reached, 0, 1)
        return np.diff(totals)

    def cells(self, grid: ArrayLike) -> Cells:
        """Place the family on a grid (Section 2).

        Parameters
        ----------
        grid : array_like of shape (n + 1,)
            Strictly rising points. Their range is the domain.

        Returns
        -------
        Cells
            In the order of the pairs.

        Examples
        --------
        >>> import histolib as hl
        >>> hl.IntervalFamily([(0, 2), (1, 2)], 2).cells([-1, 0.5, 1]).intervals.tolist()
        [[-1.0, 1.0], [0.5, 1.0]]
        """
        x = real_array(grid, "grid")
        if x.shape != (self.n + 1,):
            raise ValueError(f"grid has shape {x.shape}; give n + 1 = {self.n + 1} points")
        i = first_true(np.diff(x) <= 0)
        if i is not None:
            raise ValueError(
                f"grid[{i}] = {x[i]} is not below grid[{i + 1}] = {x[i + 1]}; "
                "sort the grid so that it is strictly rising"
            )
        return Cells(x[self.pairs], domain=(x[0], x[-1]))

    @cached_property
    def _walk(self) -> Walk:
        return walk(self.pairs, self.n)


def _as_pairs(pairs: ArrayLike, n: int) -> Array:
    """Return distinct pairs 0 <= l < r <= n as a new array of integers, or refuse them."""
    ends = real_array(pairs, "pairs")
    if ends.ndim != 2 or ends.shape[1] != 2 or ends.size == 0:
        raise ValueError(f"pairs has shape {ends.shape}; give one or more pairs (l, r)")

    def refusal(i: int, fault: str) -> ValueError:
        l, r = ends[i]
        return ValueError(f"pairs[{i}] = ({l:.15g}, {r:.15g}) {fault}")

    seen: set[tuple[float, float]] = set()
    for i, (l, r) in enumerate(ends.tolist()):
        if not (l.is_integer() and r.is_integer()):
            raise refusal(i, "has a fractional index; grid indices are whole numbers")
        if not 0 <= l < r <= n:
            raise refusal(i, f"is empty, reversed or out of range; it needs 0 <= l < r <= {n}")
        if (l, r) in seen:
            raise refusal(i, "is repeated; list each interval once")
        seen.add((l, r))
    return ends.astype(np.int64)


def require_tree(family: IntervalFamily) -> Walk:
    """Return the walk of the tree, or say why the graph is no tree."""
    if family.is_unisolvent:
        return family._walk
    faults = []
    cycle = _first_cycle(family.pairs)
    if cycle:
        faults.append(f"the grid points {listing(cycle, ' - ')} form a cycle")
    unreached = [v for v, depth in enumerate(family._walk.depth) if depth < 0]
    if unreached:
        faults.append(f"no path from 0 reaches the grid points {listing(unreached)}")
    raise ValueError(
        f"the family is not unisolvent: {', and '.join(faults)}; "
        f"choose {family.n} intervals that connect all the grid points"
    )


def _first_cycle(pairs: Array) -> list[int]:
    """Return the vertices of a closed walk along these edges, or [] if they form a forest."""
    components = nx.utils.UnionFind()
    for i, (l, r) in enumerate(pairs.tolist()):
        if components[l] == components[r]:  # the earlier edges join l to r already
            earlier = nx.Graph(pairs[:i].tolist())
            return [*nx.shortest_path(earlier, l, r), l]
        components.union(l, r)
    return []


def _is_forest(pairs: Array, vertices: int) -> bool:
    """Whether edges = vertices - components, which is much faster than looking for a cycle."""
    graph = coo_matrix((np.ones(len(pairs)), pairs.T), shape=(vertices, vertices))
    components = connected_components(graph, directed=False, return_labels=False)
    return len(pairs) == vertices - components


def require_no_cycle(cells: Cells) -> None:
    """Refuse cells whose endpoint graph has a cycle, and name it.

    The converse needs a grid of N + 1 points: [-1, 1] and [-1/2, 1/2] form no cycle, yet both
    average x to 0. The solver finds such cases by their conditioning.
    """
    if isinstance(cells, AngularCells):  # a cycle among these would contradict Proposition 3
        return
    points, index = np.unique(cells.intervals, return_inverse=True)
    pairs = index.reshape(-1, 2)
    if _is_forest(pairs, len(points)):
        return
    cycle = points[_first_cycle(pairs)].tolist()
    raise ValueError(
        f"the cells are not unisolvent: their endpoints {listing(cycle, ' -> ')} "
        "form a cycle, so one cell's integral follows from the others'; drop a cell of the cycle, "
        "or fit by least squares with a lower degree="
    )
