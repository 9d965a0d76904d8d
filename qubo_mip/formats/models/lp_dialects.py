"""What other solvers write into LP and MPS files, put into terms that HiGHS's reader takes.

Every line stays where it was, so that the reader's complaints name the right one.
"""

import re
from collections.abc import Iterator
from typing import NamedTuple

from qubo_mip.core.errors import InputError
from qubo_mip.formats.text.decoding import Text
from qubo_mip.formats.text.lines import quoted
from qubo_mip.formats.text.spelling import is_number

TIMES = "\uf72a"
"""It joins two names into that of a column which stands for their product."""

# Within a name, characters of private use stand in for those that would end it.
_HIDDEN = {ord(mark): 0xF700 + ord(mark) for mark in "[]+-<>=:^"} | {ord("*"): 0xF7AA}
_NO_KEYWORD = "\uf700"
_REVEALED = {hidden: chr(mark) for mark, hidden in _HIDDEN.items()}
_REVEALED |= {ord(TIMES): "*", ord(_NO_KEYWORD): ""}
_INNER = r"[^\s\[\]+\-<>=:^*]"
_NAME = rf"(?![\d./]){_INNER}++"
_INDEXED_NAME = re.compile(
    rf"(?<!{_INNER})(\d*\.?\d*+)({_NAME}(?:\[(?:[^\s\[\]]|\[[^\s\[\]]*+\])*+\]{_INNER}*+)++)"
)
_WHOLE_PRODUCTS = re.compile(r"(-\s*+)?\[([^\[\]]*+)\](?!\s*/)")
_PRODUCT = re.compile(
    rf"([\s+-]*+(?:[\d.]++(?:[eE][+-]?\d+)?)?+\s*+)({_NAME})(\s*+(?:\*\s*+({_NAME})|\^\s*+2\b))"
)
_LAZY = re.compile(r"(?im)^[ \t]*lazy[ \t]+constraints(?:[ \t]+\d)?[ \t]*$")
_BINARIES = re.compile(
    r"(?im)^[ \t]*bin(?:ary|aries)?\s(?!\s*free\b)([^+<>=:]*?)"
    r"^[ \t]*(?:gen(?:erals?)?|integers?|bounds?|semi\S*|end)\b(?!\S)"
)
_NOT_IN_LP = {
    r"gen(eral)?[ \t]*cons(tr|trs|traints?)?": "general constraints",
    r"pwl(obj)?": "piecewise linear functions",
    r"(min|max)imi[sz]e[ \t]+multi-objectives": "several objectives",
    r"user[ \t]+cuts": "user cuts",
    r"scenario[ \t]+\S+": "scenarios",
}
_NOT_IN_MPS = {
    "CSECTION": "cones",
    "SOS|SETS": "special ordered sets",
    "INDICATORS": "indicator constraints",
    "GENCONS": "general constraints",
    "PWLOBJ|PWLNAM|PWLCON": "piecewise linear functions",
    "LAZYCONS": "lazy constraints",
    "USERCUTS": "user cuts",
    "SCENARIOS": "scenarios",
}
_TAKEN_FOR_A_HEADING = r"(?i)(?<!\S)(name|objsense|qcmatrix|qsection|csection)(?!\S)"
"""HiGHS takes these words for headings even in a line of data, and passes over that line."""
_ROW_PRODUCTS = re.compile(r"(?im)^QCMATRIX\b(.*)((?:\n(?:[ \t*].*)?+(?=\n))*+)")


class RowProduct(NamedTuple):
    row: str
    first: str
    second: str
    value: float


def revealed(text: str) -> str:
    return text.translate(_REVEALED)


def plain_lp(source: Text) -> str:
    """Names such as x[0,1] become single words, and so do the products in rows."""
    text, path = source.string, source.path
    for heading, feature in _NOT_IN_LP.items():
        if re.search(rf"(?im)^[ \t]*{heading}[ \t]*$", text):
            raise InputError(f"{path} has {feature}, which are not supported")
    text = _LAZY.sub("", text)
    if "[" not in text:
        return text
    if re.search(rf"{_INNER}\[", text):
        text = _INDEXED_NAME.sub(lambda own: own[1] + own[2].translate(_HIDDEN), text)
    return _WHOLE_PRODUCTS.sub(lambda own: "".join(_as_columns(own, source)), text)


def _as_columns(brackets: re.Match[str], source: Text) -> Iterator[str]:
    minus, inside, end = brackets[1] or "", brackets[2], 0
    yield "+" * bool(inside.strip()) + "\n" * minus.count("\n")
    while term := _PRODUCT.match(inside, end):
        if end and not re.search("[+-]", term[1].lower().partition("e")[0]):
            break
        yield f" {minus[:1]}{term[1]} {term[2]}{TIMES}{term[4] or term[2]}"
        yield "\n" * term[3].count("\n")
        end = term.end()
    if rest := inside[end:].lstrip():
        line = source.line_number(brackets.string.count("\n", 0, brackets.end(2) - len(rest)) + 1)
        found = quoted(revealed(rest.partition("\n")[0]))
        raise InputError(f"{source.path}, line {line}: expected a product, but found {found}")
    yield f"{inside[end:]} "


def declared_binary(text: str) -> set[str]:
    """The names in the sections of binaries. HiGHS would let wider bounds overrule those."""
    return {name for section in _BINARIES.findall(text) for name in section.split()}


def plain_mps(source: Text) -> tuple[str, list[RowProduct]]:
    """The text without the products in its rows, and a list of those products."""
    text, path = source.string, source.path
    for heading, feature in _NOT_IN_MPS.items():
        if re.search(rf"(?im)^({heading})(?!\S)", text):
            raise InputError(f"{path} has {feature}, which are not supported")
    text, products = _without_false_headings(text), []
    for section in _ROW_PRODUCTS.finditer(text):
        for k, line in enumerate(section[2].split("\n")):
            words = line.split()
            if len(words) == 3 and is_number(words[2]):
                products.append(RowProduct(section[1].strip(), words[0], words[1], float(words[2])))
            elif words and not line.startswith("*"):
                number = source.line_number(text.count("\n", 0, section.start()) + 1 + k)
                raise InputError(
                    f"{path}, line {number}: expected two columns and a number, "
                    f"but found {quoted(line.strip())}"
                )
    return _ROW_PRODUCTS.sub(lambda own: "\n" * own[0].count("\n"), text), products


def _without_false_headings(text: str) -> str:
    rows = re.search(r"(?im)^[ \t]*ROWS[ \t]*$", text)

    def marked(word: re.Match[str]) -> str:
        start, end = text.rfind("\n", 0, word.start()) + 1, text.find("\n", word.end())
        is_heading = text[start : word.start()].strip() == "" and len(text[start:end].split()) <= 2
        return word[0] + _NO_KEYWORD * bool(rows and start > rows.start() and not is_heading)

    return re.sub(_TAKEN_FOR_A_HEADING, marked, text)
