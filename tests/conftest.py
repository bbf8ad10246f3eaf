import pytest

import anycast_protect as ap


@pytest.fixture(scope="session")
def eu():
    return ap.solve("eu-base", requests=100, seed=1)
