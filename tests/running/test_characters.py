"""Names with characters that some file cannot hold."""

import os
import subprocess
import sys

import docx
import pytest

import workbench

ODD = "A\ufffe\uffff\x00\x0b\r\t\x7f\x85\udcff \ud800\U0010ffffz"
MEANS = {"method": "two-means", "difference": 0.4}
STRATA = {ODD: {"share": 1, "control_median": 3}, "b": {"share": 1, "control_median": 5}}
SURVIVAL = {"method": "survival", "hazard_ratio": 0.7, "accrual_duration": 5, "duration": 10}


@pytest.mark.parametrize(
    "scenario",
    [
        {"name": ODD, "description": ODD, "source": ODD},
        {"endpoint": MEANS, "arms": {ODD: {}}, "sweep": {f"arms.{ODD}.difference": [0.3, 0.4]}},
        {
            "endpoint": MEANS,
            "hypotheses": {ODD: {"alpha": 0.01}, "b": {"alpha": 0.01, "passes": {ODD: 1}}},
        },
        {"endpoint": SURVIVAL | {"strata": STRATA, "time_unit": ODD}},
    ],
    ids=["title", "arm", "hypothesis", "stratum"],
)
def test_any_name_can_be_written_and_run_again(tmp_path, scenario):
    result = workbench.run(scenario | {"design": {"sides": 1}}, out=tmp_path).to_dict()
    [word], [page], [stored] = (tmp_path.glob(f"*.{each}") for each in ("docx", "html", "json"))
    assert any("A\ufffd\ufffd" in each.text for each in docx.Document(word).paragraphs)
    assert "\ufffe" not in page.read_text("utf-8")
    assert workbench.run(stored).to_dict() == result


@pytest.mark.skipif(sys.platform != "linux", reason="needs file names that are any bytes")
def test_file_names_need_not_be_utf_8(tmp_path):
    file = tmp_path / "caf\udce9.yaml"
    file.write_text("design: {}")
    workbench.run(file, out=tmp_path)
    assert (tmp_path / "caf.docx").exists()

    code = "import workbench; workbench.run({'name': 'a\\xe9b'}, out='.')"
    only_ascii = {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}
    subprocess.run(
        [sys.executable, "-c", code], cwd=tmp_path, env=os.environ | only_ascii, check=True
    )
    assert (tmp_path / "a-b.docx").exists()
