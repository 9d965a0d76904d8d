"""Write the .lp file of each formulation beside each instance: python models/write_models.py."""

import shutil
import tempfile
from collections.abc import Iterator
from pathlib import Path

import qubo_mip as qm

FOLDER = Path(__file__).parent
INSTANCES = ["qubo/small.sparse"]


def exports() -> Iterator[tuple[Path, str]]:
    """Yield (where a model belongs, its text)."""
    scratch = Path(tempfile.mkdtemp())
    try:
        for instance in INSTANCES:
            problem = qm.read(FOLDER / instance)
            for formulation in qm.formulations(problem):
                qm.export(problem, scratch / "model.lp", formulation)
                text = (scratch / "model.lp").read_text()
                yield (FOLDER / instance).with_name(f"{formulation}.lp"), text
    finally:
        shutil.rmtree(scratch)


if __name__ == "__main__":
    for path, text in exports():
        path.write_text(text)
