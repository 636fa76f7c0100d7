"""What solving any kind of design gives."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from cadgen.core.findings import Finding
from cadgen.core.table import Table
from cadgen.design.schema import Design


@dataclass(frozen=True, kw_only=True)
class Solution(ABC):
    design: Design
    findings: Sequence[Finding]

    @abstractmethod
    def data(self) -> dict[str, Any]:
        """The computed values, for NAME.json."""

    @abstractmethod
    def tables(self) -> list[Table]:
        """The same for people: `cadgen check` prints them."""
