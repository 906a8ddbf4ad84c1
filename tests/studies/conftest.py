import pytest


@pytest.fixture
def no_figure(monkeypatch):
    """Drawing takes longer than these studies do."""
    monkeypatch.setattr("femix_py.studies.figure.draw_study", lambda *_: None)
