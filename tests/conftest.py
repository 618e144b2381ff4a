import pytest

from solver.run.compiled import compile_all


@pytest.fixture(scope="session", autouse=True)
def compiled_kernels():
    """Tests and the processes that they start all find the compile cache warm."""
    compile_all()
