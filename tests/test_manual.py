"""The reference is that of today's docstrings, and the site builds with no broken link."""

import runpy
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).parents[1]


def test_the_reference_is_up_to_date():
    tool = runpy.run_path(str(ROOT / "docs" / "tools" / "write_reference.py"))
    assert tool["PATH"].read_text("utf-8") == tool["reference"](), "run that tool again"


def test_the_site_builds_with_its_search_index(tmp_path):
    command = [sys.executable, "-m", "mkdocs", "build", "--site-dir", tmp_path]
    subprocess.run(command, cwd=ROOT, check=True)
    assert "certificate" in (tmp_path / "search" / "search_index.json").read_text("utf-8")
