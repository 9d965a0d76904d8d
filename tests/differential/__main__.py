"""Compare qubo_mip with an exact oracle on random cases. The exit status is 1 after any fault."""

import argparse
import fnmatch
import random
import sys
import time
from contextlib import closing, suppress

from .cases import Case, cases
from .engines import ENGINES
from .families import FAMILIES
from .routes import ROUTES
from .runner import Runner
from .styles import STYLES
from .tally import report, summary


def _pattern_over(names):
    def checked(pattern):
        if not fnmatch.filter(names, pattern):
            raise argparse.ArgumentTypeError(f"choose from {', '.join(names)}")
        return pattern

    return checked


def _arguments():
    parser = argparse.ArgumentParser("python -m tests.differential", description=__doc__)
    add = parser.add_argument
    add("--minutes", type=float, default=1, help="how long to run; Ctrl-C ends it sooner")
    add("--seed", type=int, help="the seed of the first case; random by default")
    add("--family", type=_pattern_over(FAMILIES), help="a name, or a pattern such as 'program-*'")
    add("--style", choices=STYLES)
    add("--route", type=_pattern_over(ROUTES), help="likewise, such as 'side-rows-*'")
    add("--engine", choices=ENGINES, help="for the routes that solve a model")
    add("--certified", dest="is_certified", action="store_const", const="True", help="only those")
    add("--case", type=int, metavar="SEED", help="replay one case, and show its result")
    add("--patience", type=float, default=180, help="seconds until a case counts as hung")
    return parser.parse_args()


def _replay(runner, case):
    print(case, flush=True)
    outcome = runner.run(case)
    if outcome is None:
        print("this family has no such route")
        return False
    details = [outcome.call, outcome.answer, outcome.refusal, outcome.traceback]
    print(*filter(None, details), *outcome.faults or ["no fault"], sep="\n")
    return bool(outcome.faults)


def _explore(runner, arguments):
    first = random.randrange(10**9) if arguments.seed is None else arguments.seed
    print(f"from --seed {first}", flush=True)
    runs, deadline = [], time.monotonic() + 60 * arguments.minutes
    wanted = {
        key: getattr(arguments, key)
        for key in ("family", "style", "route", "engine", "is_certified")
    }
    with suppress(KeyboardInterrupt):
        for case in cases(first, **wanted):
            if outcome := runner.run(case):
                runs.append((case, outcome))
                if outcome.faults or outcome.contradictions:
                    print(report(case, outcome), flush=True)
            if time.monotonic() >= deadline:
                break
    print(summary(runs))
    return any(outcome.faults for _, outcome in runs)


def main():
    arguments = _arguments()
    with closing(Runner(arguments.patience)) as runner:
        if arguments.case is not None:
            return int(_replay(runner, Case.of(arguments.case)))
        return int(_explore(runner, arguments))


if __name__ == "__main__":
    sys.exit(main())
