"""`python -m qubo_mip`."""

from qubo_mip.cli import main

if __name__ == "__main__":
    main()
