"""The code of the notebooks of release 0.2.0, which readers have downloaded, still runs."""

import json
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np
import pytest

RELEASED = Path(__file__).parents[1] / "data" / "released" / "notebooks.json"
NOTEBOOKS = json.loads(RELEASED.read_text(encoding="utf-8"))


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize("name", NOTEBOOKS)
def test_a_released_notebook_runs_on_small_meshes(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    plt.switch_backend("agg")
    settings, *cells = NOTEBOOKS[name]["cells"]
    variables = {"display": repr}
    with plt.rc_context(), np.printoptions():
        for cell in settings, NOTEBOOKS[name]["small"], *cells:
            exec(cell, variables)
            plt.close("all")
