"""What holds for the package as a whole: its layers, its examples and its parameters."""

import ast
import doctest
import importlib
import math
import pkgutil
from dataclasses import FrozenInstanceError
from pathlib import Path

import pytest

import paper_models
from paper_models import foraging, kin, lifeboat, perch, two_stage
from paper_models._parameters import declarations

MODULES = [module.name for module in pkgutil.walk_packages(paper_models.__path__, "paper_models.")]
MODELS = [kin.Staged, kin.Delayed, two_stage.Model, foraging.Model, lifeboat.Model, perch.Model]
LAYERS = {"methods": 1, "claims": 3, "plots": 3, "course": 4, "__main__": 4}
SOLVERS = {"_lifeboat", "_two_stage"}
LIBRARIES = {"matplotlib": 3, "ipywidgets": 4, "IPython": 4}


def layer(module):
    """Shared private modules are 0, and the models 2."""
    name = [*module.split("."), "_"][1]
    is_shared = (name.startswith("_") and name not in SOLVERS) or name in paper_models.__all__
    return LAYERS.get(name, 0 if is_shared else 2)


def imports(module):
    source = Path(importlib.util.find_spec(module).origin).read_text(encoding="utf-8")
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            yield from (f"{node.module}.{alias.name}" for alias in node.names)


def test_imports_run_one_way():
    for module in MODULES:
        for name in imports(module):
            library = name.split(".")[0]
            needs = layer(name) if library == "paper_models" else LIBRARIES.get(library, 0)
            assert needs <= layer(module), f"{module} imports {name}"
            assert library != "numba" or module.startswith("paper_models.perch"), module


def test_the_examples_in_docstrings_run():
    results = [doctest.testmod(importlib.import_module(module)) for module in MODULES]
    assert sum(result.failed for result in results) == 0
    assert sum(result.attempted for result in results) > 50


@pytest.mark.parametrize("Model", MODELS, ids=lambda Model: f"{Model.__module__}.{Model.__name__}")
def test_every_parameter_refuses_the_impossible_by_name_and_value(Model):
    for name, declaration in declarations(Model).items():
        wrong = [math.nan, math.inf, "3", True, [1.0]]
        if allowed := declaration.allowed:
            edges = [allowed.above, allowed.below, allowed.at_least - 0.5, allowed.at_most + 0.5]
            wrong += [None, *map(float, edges)]
        for value in wrong:
            with pytest.raises(ValueError) as error:
                Model().replace(**{name: value})
            assert str(error.value).startswith(f"{name} = ") and "must be" in str(error.value)
            assert not isinstance(value, float) or repr(value) in str(error.value) or not allowed


def test_a_model_is_frozen_and_shows_its_parameters():
    model = foraging.Model()
    with pytest.raises(FrozenInstanceError):
        model.a = 3
    with pytest.raises(ValueError, match="tmax = 3: .*Tmax"):
        model.replace(tmax=3)
    assert model.replace(a=3).a == 3 and model.a == 10
    assert "| `gamma` | 0.6 | offspring made from one victim |" in model._repr_markdown_()
