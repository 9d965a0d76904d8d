"""A tree on a cluster: its `dispatch` of tasks, their `ration` of nodes, and the `worker`."""
