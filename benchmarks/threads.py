"""One thread beside two: on dense instances with a tree, and on problems of many components."""

import harness
import networkx as nx

import qubo_mip as qm

FILES = {
    "biqmac_rudy/g05_100.0": "rudy",
    "biqmac_rudy/pw05_100.0": "rudy",
    "biqmac_qubo/be150.8.1.sparse": None,
    "biqmac_qubo/be250.1.sparse": None,
}


def random_graphs(count, vertices, density):
    graphs = [nx.gnp_random_graph(vertices, density, seed) for seed in range(count)]
    return qm.MaxCut(nx.disjoint_union_all(graphs))


def main():
    arguments = harness.parser(__doc__, time_limit=300).parse_args()
    published = harness.published_values(arguments.data)
    cases = [
        (path.split("/")[1], qm.read(arguments.data / path, format), published[path])
        for path, format in FILES.items()
    ]
    for count, vertices, density in (10, 70, 0.5), (60, 40, 0.5), (12, 100, 0.1):
        name = f"{count} random graphs, n = {vertices}, density {density}"
        cases.append((name, random_graphs(count, vertices, density), None))
    qm.solve(random_graphs(2, 50, 0.5), threads=2)
    harness.print_header("instance", "one thread", "two threads", "ratio")
    for name, problem, value in cases:
        one, two = (harness.by_us(problem, arguments.time_limit, value, threads=k) for k in (1, 2))
        assert one.objective == two.objective
        harness.print_row(name, one, two, f"{one.seconds / two.seconds:.2f}")


if __name__ == "__main__":
    main()
