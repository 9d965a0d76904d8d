"""Names that every LP and MPS reader accepts, and that stay distinct."""

import re
from collections.abc import Iterable
from typing import Any

_LONGEST = 60
_LONGEST_NAME = 80  # CBC takes 100 characters, and suffixes may follow
_FOREIGN = re.compile(r"[^A-Za-z0-9_]+")
# Readers take these for numbers or for the words of the format.
_MISREAD = re.compile(
    r"\d|_|e[\de]|inf|nan|(e|end|free|st|subject|such|to|that|bounds?|bin(s|ary|aries)?"
    r"|gen(s|erals?)?|int(s|egers?)?|semis?|sos[12]?|(min|max)(imi[sz]e|imum)?|lazy|user|name|rhs"
    r"|ranges|endata|objsense|objname|marker|quadobj|qmatrix|qcmatrix|qsection|csection|sets"
    r"|indicators|objective|bnd|rows|columns|pwl(obj)?|gencons|scenario)?$",
    re.IGNORECASE,
)


def unique_tokens(labels: Iterable[object]) -> list[str]:
    """Each label in letters, digits and underscores, to serve as an index."""
    return made_distinct([_token(label) for label in labels])


def component_names(components: Iterable[Any], count: int) -> list[str]:
    """Names for Pyomo variables or constraints: x[a, 2] becomes x_a_2. Any more are products."""
    stems: dict[int, str] = {}
    names = []
    for component in components:
        parent = component.parent_component()
        if id(parent) not in stems:
            stems[id(parent)] = _token(parent.name)
        name = stems[id(parent)]
        if parent.is_indexed():
            name = f"{name}_{_token(component.index(), _LONGEST_NAME)}"[:_LONGEST_NAME]
        names.append(f"v_{name}" if _MISREAD.match(name) else name)
    return made_distinct(names + [f"product_{k}" for k in range(count - len(names))])


def _token(label: object, longest: int = _LONGEST) -> str:
    text = "_".join(map(_token, label)) if isinstance(label, tuple) else str(label)
    return _FOREIGN.sub("_", re.sub(r"^-", "m", text)).strip("_")[:longest] or "_"


def made_distinct(names: list[str]) -> list[str]:
    """Keep the first of each name, and number the repeats."""
    taken = set(names)
    repeats: dict[str, int] = {}
    distinct = []
    for name in names:
        candidate = name
        while name in repeats and candidate in taken:
            repeats[name] += 1
            candidate = f"{name}__{repeats[name]}"
        repeats.setdefault(name, 1)
        taken.add(candidate)
        distinct.append(candidate)
    return distinct
