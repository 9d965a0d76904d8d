"""One thread beside two: on short searches, and on problems of many components."""

import harness
import networkx as nx
import psutil

import qubo_mip as qm

FILES = {
    "biqmac_rudy/g05_100.0": "rudy",
    "biqmac_rudy/pw05_100.0": "rudy",
    "biqmac_qubo/be250.1.sparse": None,
}


def random_graphs(count, vertices, density):
    graphs = [nx.gnp_random_graph(vertices, density, seed) for seed in range(count)]
    return qm.MaxCut(nx.disjoint_union_all(graphs))


def quickest(problem, threads):
    """The best of three runs, and the time for which a virtual machine's host withheld a core."""
    runs = []
    for _ in range(3):
        before = getattr(psutil.cpu_times(), "steal", 0)
        result = qm.solve(problem, threads=threads)
        runs.append((result, getattr(psutil.cpu_times(), "steal", 0) - before))
    return min(runs, key=lambda run: run[0].seconds)


def main():
    arguments = harness.parser(__doc__).parse_args()
    published = harness.published_values(arguments.data)
    cases = [
        (path.split("/")[1], qm.read(arguments.data / path, format), published[path])
        for path, format in FILES.items()
    ]
    for count, vertices, density in (20, 70, 0.5), (60, 40, 0.5), (12, 100, 0.1):
        name = f"{count} random graphs, n = {vertices}, density {density}"
        cases.append((name, random_graphs(count, vertices, density), None))
    qm.solve(random_graphs(2, 50, 0.5), threads=2)
    harness.print_header("instance", "nodes", "one thread", "two threads", "ratio", "stolen")
    for name, problem, value in cases:
        (one, _), (two, stolen) = (quickest(problem, threads) for threads in (1, 2))
        assert one.objective == two.objective == (value or one.objective)
        times = [f"{result.seconds:.2f} s" for result in (one, two)]
        ratio = f"{one.seconds / two.seconds:.2f}"
        harness.print_row(name, one.nodes, *times, ratio, f"{stolen:.2f} s")


if __name__ == "__main__":
    main()
