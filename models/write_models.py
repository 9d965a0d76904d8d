"""Write the .lp file of each formulation beside each instance: python models/write_models.py."""

import shutil
import tempfile
from collections.abc import Iterator
from pathlib import Path

import qubo_mip as qm
from qubo_mip.core.problem import Problem

FOLDER = Path(__file__).parent
INSTANCES = ["qubo/small.sparse", "mstc/small.gcc", "kpc/small.kpc", "quadratic/small.qkp"]


def instances() -> dict[str, Problem]:
    from_files = {Path(name).parent.name: qm.read(FOLDER / name) for name in INSTANCES}
    return from_files | {
        "apc": qm.generate("apc", size=4, conflicts=20),
        "bottleneck": qm.generate("qbap", size=3),
    }


def exports() -> Iterator[tuple[Path, str]]:
    """Yield (where a model belongs, its text)."""
    scratch = Path(tempfile.mkdtemp())
    try:
        for folder, problem in instances().items():
            for formulation in qm.formulations(problem):
                # A file cannot hold lazy rows, and eigenvectors differ from machine to machine.
                if formulation.startswith(("cutset", "lambda", "convex")):
                    continue
                qm.export(problem, scratch / "model.lp", formulation)
                text = (scratch / "model.lp").read_text()
                yield FOLDER / folder / f"{formulation}.lp", text
    finally:
        shutil.rmtree(scratch)


if __name__ == "__main__":
    for path, text in exports():
        path.write_text(text)
