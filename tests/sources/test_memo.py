import threading
from concurrent.futures import ThreadPoolExecutor

import pytest

from siteassess.sources.memo import Memo


def test_threads_share_the_work_and_make_each_once():
    made, both = [], threading.Barrier(2)

    def make(row, column):
        made.append(column)
        both.wait(30)  # passes only if the two are being made at the same time
        return column

    memo = Memo(make, 5)
    with ThreadPoolExecutor(2) as pool:
        assert list(pool.map(memo.get, [[(0, 1), (0, 2)]] * 2)) == [[1, 2], [1, 2]]
    assert sorted(made) == [1, 2]


def test_it_keeps_the_latest_used_and_no_failure():
    made = []

    def make(row, column):
        made.append(column)
        return 1 / column

    memo = Memo(make, 2)
    memo.get((0, column) for column in (1, 2, 1, 3, 1, 2))
    for _ in range(2):
        with pytest.raises(ZeroDivisionError):
            memo.get([(0, 0)])
    assert made == [1, 2, 3, 2, 0, 0]
