"""How long after a time limit, and after Ctrl-C, the command returns on a hard file."""

import argparse
import json
import signal
import subprocess
import sys
import time

import harness

_SECONDS_BEFORE_CTRL_C = 4


def start(*arguments: str) -> subprocess.Popen[bytes]:
    return subprocess.Popen(
        [sys.executable, "-m", "qubo_mip", "solve", "--json", *arguments],
        stdout=subprocess.PIPE,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    )


def wait(process: subprocess.Popen[bytes]) -> str:
    started = time.perf_counter()
    result = json.loads(process.communicate()[0])
    return f"{time.perf_counter() - started:.2f} s ({result['objective']}, {result['bound']})"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("file")
    parser.add_argument("choices", nargs="*", help="each such as 'formulation=cut solver=scip'")
    arguments = parser.parse_args()
    harness.print_header("options", "whole command, limit 2 s", "after Ctrl-C")
    for choice in ["", *arguments.choices]:
        options = [arguments.file, *(f"--{option}" for option in choice.split())]
        limited = wait(start(*options, "--time-limit=2"))
        process = start(*options)
        time.sleep(_SECONDS_BEFORE_CTRL_C)
        process.send_signal(signal.SIGINT)
        harness.print_row(choice or "default", limited, wait(process))


if __name__ == "__main__":
    main()
