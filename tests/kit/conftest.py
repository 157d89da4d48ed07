import pytest


@pytest.fixture(params=["vst3", "clap"])
def suffix(request):
    """A test that uses it runs once for each format."""
    return request.param
