import pytest

from solver.search import tuning


@pytest.fixture
def annealing_alone(monkeypatch):
    monkeypatch.setattr(tuning, "TINY_CELLS", 0)
    monkeypatch.setattr(tuning, "SWITCH_CELLS", 0)
    monkeypatch.setattr("solver.search.schedule.polishing.Polisher.is_due", lambda *_: False)
    monkeypatch.setattr("solver.search.schedule.proving.Prover.due", lambda *_: ())
