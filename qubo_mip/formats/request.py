"""What a reader is given."""

import warnings
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any

from qubo_mip.core.errors import InputError
from qubo_mip.formats.text.decoding import COMMENTS, Text, read_text
from qubo_mip.formats.text.lines import Lines
from qubo_mip.formats.text.source import Source


@dataclass(frozen=True)
class Request:
    source: Source
    problem: str | None = None
    settings: Mapping[str, Any] = field(default_factory=dict)
    """The parameters behind the problem's name."""
    instance: int | None = None
    sense: str | None = None
    """Replaces the format's own sense."""
    comments: tuple[str, ...] = COMMENTS
    """How the lines begin that count as padding."""

    @property
    def path(self) -> Path:
        return self.source.path

    @property
    def is_archive(self) -> bool:
        return self.source.start.startswith(b"PK")

    @cached_property
    def content(self) -> bytes:
        """All the bytes, with any padding: for binary formats."""
        return self.source.content()

    @cached_property
    def head(self) -> Text:
        return read_text(self.source, is_head=True)

    @cached_property
    def decoded(self) -> Text:
        head = vars(self).get("head")  # recognition may have seen it all
        return head if head and head.is_whole else read_text(self.source, self.comments)

    @property
    def text(self) -> str:
        """Masses of blank lines are gone; `decoded.line_number` gives a line's own number."""
        return self.decoded.string

    def lines(self, comments: tuple[str, ...] = ("#",), as_cells: bool = True) -> Lines:
        return Lines(self.decoded, comments, as_cells)

    def note(self, message: str) -> None:
        """Tell the user of something in the file that is read one way, but might be another."""
        warnings.warn(f"{self.path}: {message}", stacklevel=2)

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
