"""The paper's formulas, each written once, in the language of `cells`."""
