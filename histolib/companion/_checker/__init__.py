"""The machinery behind `check`: it may refuse what is true, and must never accept what is false.

============  ===============================================================
algebra       Proves that an expression is zero
ranges        Proves signs, and that a formula is defined
sums          Makes symbols with ranges, and adds up N waves
witness       Looks for values at which two expressions differ
compare       Walks through nested exact values, for `check.equal`
arrays        Lines up two sides as arrays, and names their kind of evidence
evaluation    Finds the digits of a SymPy number
tolerances    Measures errors, for `check.close` and its relatives
inequalities  Decides a <= b with no rounding, for `check.at_most`
============  ===============================================================

All of them object with a ValueError, which `check` turns into a CheckFailed.
"""
