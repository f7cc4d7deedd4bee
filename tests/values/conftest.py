import mpmath
import pytest

from tests.values import oracle


@pytest.fixture(autouse=True)
def oracle_precision():
    with mpmath.workdps(oracle.DIGITS):
        yield
