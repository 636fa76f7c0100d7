"""Defines what solving any kind of design gives."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from cadgen.core.findings import Finding
from cadgen.core.table import Table
from cadgen.design.schema import Design


@dataclass(frozen=True, kw_only=True)
class Solution(ABC):
    """Holds a solved design and its findings. Each kind's solution adds its own values."""

    design: Design
    findings: Sequence[Finding]

    @abstractmethod
    def data(self) -> dict[str, Any]:
        """Returns the computed values, for NAME.json."""

    @abstractmethod
    def tables(self) -> list[Table]:
        """Returns the computed values as the tables that `cadgen check` prints."""
