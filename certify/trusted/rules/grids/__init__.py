"""The paper's uniform grid in (alpha_f, alpha), with sound enclosures. See docs/grid.md."""
