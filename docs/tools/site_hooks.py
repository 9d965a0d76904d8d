"""For MkDocs: what the pages link to outside docs/ becomes part of the site."""

import posixpath
import re
from pathlib import Path
from typing import Any

from mkdocs.structure.files import File

ROOT = Path(__file__).parents[2]
SCRIPTS = ("examples/*.py", "qubo_mip/certificates/checker.py")
_LINK = re.compile(r"\]\((\.\./[^)#]*)")


def on_files(files: Any, config: Any) -> None:
    for path in ROOT.glob("models/*/*.*"):
        files.append(File.generated(config, _name(path), abs_src_path=str(path)))
    for path in (own for pattern in SCRIPTS for own in ROOT.glob(pattern)):
        page = f"# {path.name}\n\n```python\n{path.read_text('utf-8')}```\n"
        files.append(File.generated(config, f"{_name(path)}.md", content=page))


def on_page_markdown(markdown: str, page: Any, **_: Any) -> str:
    """The links are written for the files as they lie in the repository."""
    folder = posixpath.dirname(page.file.src_uri)
    source = folder if folder.startswith("models") else posixpath.join("docs", folder)

    def moved(link: re.Match[str]) -> str:
        target = posixpath.normpath(posixpath.join(source, link[1])).removeprefix("docs/")
        return "](" + posixpath.relpath(target + ".md" * target.endswith(".py"), folder or ".")

    return _LINK.sub(moved, markdown)


def _name(path: Path) -> str:
    return path.relative_to(ROOT).as_posix()
