import pytest
from corpus import root


@pytest.fixture
def trimpot(trimpot):
    return root.enter(trimpot)
