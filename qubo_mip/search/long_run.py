"""The checkpoint and the cluster of a solve, and the notes that say what became of them."""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from qubo_mip.core.files import as_path
from qubo_mip.core.run import Run
from qubo_mip.search.record import Record
from qubo_mip.search.saved import SavedRecord

if TYPE_CHECKING:
    from qubo_mip.core.checkpoints.store import Checkpoint
    from qubo_mip.core.cluster import Cluster


@contextmanager
def long_run(run: Run) -> Iterator[None]:
    """Give the run what its options ask for. Other solves load none of that code."""
    options = run.options
    with ExitStack() as stack:
        if options.checkpoint is not None:
            from qubo_mip.core.checkpoints.store import Checkpoint

            run.checkpoint = Checkpoint(as_path(options.checkpoint))
        if options.scheduler is not None:
            from qubo_mip.core.cluster import Cluster, dask_client

            run.cluster = Cluster(
                stack.enter_context(dask_client(options.scheduler)), options.progress
            )
            run.options = replace(options, progress=run.cluster.show)
        if run.checkpoint is not None:  # it is written before the client closes, which can be slow
            stack.enter_context(run.checkpoint)
        yield


def remarks(run: Run, record: Record[Any]) -> Iterator[str]:
    if run.cluster is not None:
        yield from _on_cluster(run.cluster, record)
    if run.checkpoint is not None:
        yield from _on_checkpoint(run.checkpoint, record)


def _on_checkpoint(checkpoint: "Checkpoint", record: Record[Any]) -> Iterator[str]:
    if not checkpoint.is_open:
        yield "the run stopped before it had read the problem, so it left the checkpoint alone"
        return
    if checkpoint.is_resumed:
        yield f"resumed from the checkpoint {checkpoint.path}"
    records = [own for own in checkpoint.entries().values() if isinstance(own, SavedRecord)]
    nodes = sum(len(tree.nodes) for own in records for tree in own.trees.values())
    found = "the bound" if record.incumbent is None else "the incumbent and the bound"
    if checkpoint.failure is not None:
        yield f"the checkpoint is not up to date: {checkpoint.failure}"
    elif record.closed and (record.pool is None or record.pool_complete):
        yield "the checkpoint holds the finished search"
    elif record.solver is not None:
        yield (
            f"the checkpoint holds only {found}: "
            f"the nodes are inside the tree of {record.solver}, which starts afresh"
        )
    elif nodes:
        yield f"the checkpoint holds {nodes} open node{'s' * (nodes > 1)}, with {found}"
    else:
        yield f"the checkpoint holds only {found}: this search has no nodes to save"


def _on_cluster(cluster: "Cluster", record: Record[Any]) -> Iterator[str]:
    yield from cluster.notes
    if workers := len(cluster.nodes_by_worker):
        nodes = cluster.nodes_by_worker.total()
        yield f"the cluster searched {nodes} nodes on {workers} worker{'s' * (workers > 1)}"
    elif record.solver is not None:
        yield f"the cluster was not used: the search ran inside {record.solver}"
    elif not cluster.notes:
        yield "the cluster was not used: no worker was ready while there were nodes to share"
