"""The work that earlier releases did not leave room for.

The one that wrote format 1 counted no work, and so padded no file to cover it. Format 2 left room
for twice its work, and today's tighter enclosure of an integral of waves can take three times.
"""

from collections.abc import Mapping
from typing import Any

from cells.kernel.core import work

_FURTHER_BASE = 14_000_000
# A step of a tree takes several bytes. A sweep lists a whole point in one, and a grid a column of
# cells in ten.
_FURTHER_PER_BYTE = {"theorem": 400, "user": 1_000, "grid": 4_000, "sweep": 4_000}


def further_work(payload: Mapping[str, Any], size: int) -> int:
    """The units that a payload of so many bytes gets, beyond those of today's format."""
    if payload["format"] == 2 and "integral" in str(payload["statement"]):
        return work.default_allowance(size) // 2
    if payload["format"] != 1:
        return 0
    return _FURTHER_BASE + size * _FURTHER_PER_BYTE.get(payload["kind"], 0)
