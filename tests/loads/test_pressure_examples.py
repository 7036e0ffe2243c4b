import pytest

from tests.loads.examples import ROWS, misses


@pytest.mark.skipif(not ROWS, reason="../shared/reference is not here")
@pytest.mark.parametrize("row", ROWS, ids=[row["id"] for row in ROWS])
def test_worked_example(row):
    assert misses(row) == {}
