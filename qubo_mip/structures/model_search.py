"""A solver's search on a model whose first columns are the elements, kept in a ledger."""

import numpy as np

from qubo_mip.core.result import Stop
from qubo_mip.core.run import Run
from qubo_mip.mip.formulated import Formulated
from qubo_mip.mip.program import Program
from qubo_mip.mip.search import Search
from qubo_mip.mip.solve import run_search
from qubo_mip.structures.ledger import SumAccounts


def search_for(
    ledger: SumAccounts, formulated: Formulated, program: Program, run: Run, is_whole: bool
) -> Search:
    """Its solutions go to the ledger, and so do its bounds if it covers the whole problem."""

    def record(search: Search) -> None:
        if search.point is not None:
            ledger.offer(search.point[: ledger.structure.size].astype(np.int8))
        if is_whole:
            ledger.raise_bound(search.bound, f"the MIP {formulated.model.name}")

    search = Search(program, run, formulated.callbacks, float(ledger.step), record)
    if ledger.x is not None:
        search.offer(formulated.point(ledger.x))
    return search


def solve_whole(ledger: SumAccounts, formulated: Formulated, program: Program, solver: str) -> None:
    search = search_for(ledger, formulated, program, ledger.run, is_whole=True)
    with ledger.run.phase("search"):
        ledger.solver = run_search(search, solver)
    ledger.nodes, ledger.stop = ledger.nodes + search.nodes, search.stop
    if search.stop == Stop.COMPLETED and ledger.x is not None:
        ledger.proof = ledger.proof or "the MIP"  # up to the margin that the bound shows
