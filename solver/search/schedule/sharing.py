"""Shares time among the operators by what each has gained lately."""

from collections.abc import Sequence
from typing import Protocol

import numpy as np

from solver.search.schedule.jobs import Job

LEAST_SHARE = 0.1  # no operator is starved
PRIOR_GAIN, PRIOR_SECONDS = 2e-5, 1e-3  # make one that has not run lately worth another try


class Account:
    """The seconds that an operator has had, and its relative gains. Both fade, so the recent past counts most."""

    def __init__(self) -> None:
        self.seconds = self.gain = 0.0

    def book(self, seconds: float, gain: float) -> None:
        self.seconds, self.gain = self.seconds + seconds, self.gain + gain


class Operator(Protocol):
    account: Account

    @property
    def can_refine(self) -> bool: ...

    def refinement(self) -> Job:
        """A short job on the best plan."""


def most_due(operators: Sequence[Operator], memory: float) -> Operator:
    """The one that is furthest behind its share. Together the accounts remember `memory` seconds."""
    accounts = [operator.account for operator in operators]
    kept = memory / max(memory, sum(account.seconds for account in accounts))
    for account in accounts:
        account.seconds, account.gain = kept * account.seconds, kept * account.gain
    seconds, gains = np.array([(account.seconds, account.gain) for account in accounts]).T
    rates = (gains + PRIOR_GAIN) / (seconds + PRIOR_SECONDS)
    return operators[int(np.argmin(seconds / np.maximum(rates / rates.sum(), LEAST_SHARE)))]
