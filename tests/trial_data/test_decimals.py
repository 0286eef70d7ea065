"""Decimals, as databases give them, are numbers in every role."""

from decimal import Decimal

import pandas as pd
import pytest
from helpers import COLUMNS, DATA

import workbench

TRIAL = pd.read_csv(DATA / "files" / "trial.csv.gz")
FLOATS = TRIAL.assign(arm=(TRIAL.arm == "Drug") * 10.0, dose=TRIAL.index // 2 % 2 * 2.5)
DECIMALS = FLOATS.map(lambda each: Decimal(f"{each:.8f}"))


def figures(data, **options):
    return workbench.analyze(data, **COLUMNS | options).to_dict() | {"options": None}


@pytest.mark.parametrize(
    "options",
    [
        {},
        {"strata": "dose", "experimental": 10},
        {"where": {"dose": 2.5}},
        {"where": {"dose": "2.50"}},
        {"event_value": Decimal("1.0"), "tau": Decimal("1.5")},
    ],
)
def test_decimals_give_what_floats_do(tmp_path, options):
    path = tmp_path / "a.parquet"
    DECIMALS.to_parquet(path)
    for data in (DECIMALS, path, pd.read_parquet(path, dtype_backend="pyarrow")):
        assert figures(data, **options) == figures(FLOATS, **options)


@pytest.mark.parametrize("missing", [None, Decimal("NaN")])
@pytest.mark.parametrize("name", ["time", "event", "arm"])
def test_a_missing_decimal(name, missing):
    frame = pd.concat([DECIMALS, DECIMALS[:1].assign(**{name: missing})], ignore_index=True)
    with pytest.raises(workbench.ScenarioError, match=f"row 30: {name} is missing"):
        figures(frame)
    z = figures(frame, drop_invalid=True)["logrank"]["z"]
    assert z == pytest.approx(1.80118, abs=1e-5)  # from scipy.stats.logrank
