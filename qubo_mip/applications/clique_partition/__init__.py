"""Maximum edge clique partitioning (Zhang, chapter 3)."""

from qubo_mip.applications.clique_partition.problem import PARTITION, EdgeCliquePartition

__all__ = ["PARTITION", "EdgeCliquePartition"]
