"""Files of a graph, and the problems that can be asked of one."""
