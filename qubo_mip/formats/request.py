"""What a reader is given."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

from qubo_mip.core.errors import InputError
from qubo_mip.formats.text.decoding import as_text
from qubo_mip.formats.text.lines import Lines


@dataclass(frozen=True)
class Request:
    path: Path
    content: bytes
    problem: str | None
    settings: Mapping[str, Any]
    """The parameters behind the problem's name."""
    instance: int | None
    sense: str | None
    """Replaces the format's own sense."""

    @cached_property
    def text(self) -> str:
        return as_text(self.content, self.path)

    def lines(self, comments: tuple[str, ...] = ("#",), as_cells: bool = True) -> Lines:
        return Lines(self.path, self.text, comments, as_cells)

    def chosen_instance(self, count: int) -> int:
        """Which of the file's instances is meant, from 1."""
        if self.instance is None and count > 1:
            raise InputError(
                f"{self.path} holds {count} instances: choose one, from 1 to {count}, "
                "with --instance (in Python, instance=)"
            )
        if (self.instance or 1) > count:
            holds = f"{count} instance" + "s" * (count != 1)
            raise InputError(
                f"{self.path} holds {holds}, so there is no instance {self.instance or 1}"
            )
        return self.instance or 1
