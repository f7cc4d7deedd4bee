"""The flags that several commands on the paper's models share."""

from pathlib import Path
from typing import Annotated

from .console import assignments
from .flags import option

AlphaF = Annotated[str | None, option("--alpha-f", "A", "The flexible rate αᶠ.")]
Alpha = Annotated[str | None, option("--alpha", "A", "The regular rate α, from 0 to αᶠ.")]
PF = Annotated[str | None, option("--p-f", "P", "The local model's pᶠ, up to 1/2.")]
P = Annotated[str | None, option("--p", "P", "The local model's p, from 0 to pᶠ.")]
K = Annotated[int | None, option("--k", "K", "The local model's possible neighbours (2).")]
Budget = Annotated[str, option("--budget", "B", "The flexibility budget b_l + b_r, 0 to 1.")]
Model = Annotated[str, option("--model", "MODEL", "global, imbalanced, local, or FILE.toml.")]
BlockModelName = Annotated[str, option("--model", "MODEL", "global, imbalanced, or FILE.toml.")]
MuModel = Annotated[
    str | None,
    option("--model", "MODEL", "Whose μ mu(l, r) is: global, imbalanced, local or FILE.toml."),
]
Left = Annotated[str | None, option("--left", "B", "Flexible share on the left, 0 to 1.")]
Right = Annotated[str | None, option("--right", "B", "Flexible share on the right, 0 to 1.")]
Imbalance = Annotated[
    str | None, option("--imbalance", "λ", "Right nodes per left node; 0.8 by default.")
]
Let = Annotated[
    list[str] | None, option("--let", "NAME=VALUE", "Change a number under a model file's [let].")
]
Digits = Annotated[int, option("--digits", "N", "Significant digits.")]
Plot = Annotated[Path | None, option("--plot", "FILE", "Draw a .png, .svg or .pdf figure.")]
Seed = Annotated[int, option("--seed", "N", "The same seed gives the same graphs.")]
Samples = Annotated[
    int | None, option("--samples", "N", "Graphs a point: 1000, or fewer above n = 1000.")
]


def read_let(texts: list[str] | None) -> dict[str, str]:
    return assignments(texts, "--let", "NAME=VALUE")
