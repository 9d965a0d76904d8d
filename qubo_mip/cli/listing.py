"""`qubo-mip list`."""

from qubo_mip.cli import shared


def list_names(as_json: shared.AsJson = False) -> None:
    """List the formulations, methods, bounds, presolve levels, solvers, formats and generators."""
    from qubo_mip import catalogue

    if as_json:
        shared.print_json(catalogue.summaries())
        return
    for title, table in catalogue.titled_tables():
        print(title)
        for name, entry in table.items():
            print(f"  {name:<23}{entry.summary}")
            for key, parameter in entry.parameters.items():
                print(f"{'':<27}{key}={parameter}")
        print()
    print('Parameters go behind a name: "dca:order=2,accuracy=5". The first choice is the default.')
