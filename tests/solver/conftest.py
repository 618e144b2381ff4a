import pytest


@pytest.fixture
def annealing_alone(monkeypatch):
    monkeypatch.setattr("solver.search.schedule.auto.TINY_CELLS", 0)
    monkeypatch.setattr("solver.search.schedule.proving.TINY_CELLS", 0)
    monkeypatch.setattr("solver.search.schedule.switching.SWITCH_CELLS", 0)
    monkeypatch.setattr("solver.search.schedule.polishing.Polisher.can_refine", False)
    monkeypatch.setattr("solver.search.schedule.proving.Prover.due", lambda *_: ())
