"""The solvers behind `lifeboat.Model`. The paper's equations are in `lifeboat.py`."""
