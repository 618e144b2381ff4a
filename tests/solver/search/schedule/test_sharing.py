from types import SimpleNamespace

import pytest

from solver.search.schedule.sharing import Account, most_due


def shares(gains_per_second, turns=2000):
    operators = [SimpleNamespace(account=Account(), rate=rate, turns=0) for rate in gains_per_second]
    for _ in range(turns):
        due = most_due(operators, memory=100)
        due.account.book(1, due.rate)
        due.turns += 1
    return [operator.turns / turns for operator in operators]


def test_operators_share_the_time_as_they_gain():
    assert shares([0.03, 0.01]) == pytest.approx([0.75, 0.25], abs=0.02)


def test_one_that_gains_nothing_keeps_about_a_tenth():
    assert shares([0.01, 0]) == pytest.approx([0.9, 0.1], abs=0.02)
