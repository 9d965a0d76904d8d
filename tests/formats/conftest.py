import pytest

import qubo_mip as qm


@pytest.fixture
def read(tmp_path):
    """Read a problem from this text or these bytes, in a file of this name."""

    def read(name, content, **options):
        path = tmp_path / name
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return qm.read(path, **options)

    return read
