"""Formulations that misbehave, each in one way. Workers import them from here."""

import os
import time

import pyomo.environ as pyo

import qubo_mip as qm


def crashing(problem):
    os.abort()


def raising(problem):
    raise KeyError("no such row")


def no_model(problem):
    return 7


def sleeping(problem):
    time.sleep(600)


def greedy_for_memory(problem):
    hoard = b"x" * 1_000_000_000
    time.sleep(len(hoard))


def chatty(problem):
    print("a line that is no reply")
    return qm.build(problem, "standard")


def too_tight(problem):
    model = qm.build(problem, "standard")
    model.nothing = pyo.Constraint(expr=sum(model.x.values()) == 0)
    return model
