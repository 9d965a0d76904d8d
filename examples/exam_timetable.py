"""The fewest exam slots such that no student has two exams at once, as a colouring."""

import itertools

import qubo_mip as qm

students = [
    ["algebra", "botany", "chemistry"],
    ["algebra", "drawing"],
    ["drawing", "economics"],
    ["economics", "botany"],
]
clashes = [pair for exams in students for pair in itertools.combinations(exams, 2)]

result = qm.solve(qm.Colouring(clashes))
print(f"{result.objective} slots ({result.status}): {result.solution}")
