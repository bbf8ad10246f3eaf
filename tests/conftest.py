import pytest
from helpers import OPERATOR, OPERATORS_TRAFFIC

import anycast_protect as ap


@pytest.fixture(scope="session")
def eu():
    return ap.solve("eu-base", requests=100, seed=1)


@pytest.fixture(scope="session")
def operator():
    return ap.solve(OPERATOR, **OPERATORS_TRAFFIC)
