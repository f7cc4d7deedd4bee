"""Interval branch and bound: split a box until an enclosure decides the goal on every cell.

The search finds the tree, and the kernel only replays it, as in Solovyev and Hales, "Formal
verification of nonlinear inequalities with Taylor interval approximations" (arXiv:1301.1702). For
x² − x + 0.3 > 0 on [0, 1], the tree `s0 m m` would halve x and close each half by a linear form.

`tree` hands out `slices` of the work. `strategy` chooses one cell's step, from `interval_steps`,
`linear_steps`, `exact_steps` and `splitting`. It sees the cell through `enclosures`, of order 1 or
2 at first, and of up to 6 once a problem has proved hard.
"""
