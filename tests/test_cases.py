"""Scenarios with known answers, in data/cases. Each says where its figures came from."""

import pytest
import yaml
from helpers import DATA, refusal

import workbench
from workbench.scenario.expect import comparisons

CASES = [
    case for path in sorted(DATA.glob("cases/*.yaml")) for case in yaml.safe_load(path.read_text())
]


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["name"])
def test_case(case):
    if "refused" in case:
        assert case["refused"] in refusal(case["scenario"])
        return
    result = workbench.run(case["scenario"] | {"expect": case["expect"]}).to_dict()
    compared = comparisons(result)
    assert compared
    assert [each for each in compared if not each.met] == []
    warnings = " ".join(result["rows"][0]["warnings"])
    assert case.get("warns", "") in warnings
    assert "never_warns" not in case or case["never_warns"] not in warnings
