"""The page and the Word file."""

import re

import docx
import pytest
from helpers import ONE_SIDED, OVARIAN, protocol_of, seeded
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties
from matplotlib.textpath import text_to_path

import workbench
from workbench import plots
from workbench.comparison import solution

NAME = "A <b>trial</b> & {SEQ x} \x07"
SCENARIO = {
    "name": NAME,
    "design": ONE_SIDED | {"looks": 3, "efficacy": "spend-pocock", "futility": "spend-pocock"},
    "endpoint": OVARIAN | {"time_unit": "years", "dropout_hazard": 0.0123456789},
    "simulation": {"seed": 4321, "replicates": 500},
}


@pytest.fixture(scope="module")
def written(tmp_path_factory):
    out = tmp_path_factory.mktemp("reports")
    row = workbench.run(SCENARIO, out=out).to_dict()["rows"][0]
    [page], [word] = out.glob("*.html"), out.glob("*.docx")
    return row, page, docx.Document(word)


def test_the_page_has_the_answer_on_top_and_each_plot_beside_its_table(written):
    row, page, _ = written
    top, *sections = page.read_text().partition("<body>")[2].split("<section")
    assert f">{row['analytic']['n']} (" in top
    assert "Verdict:" in top
    assert re.findall(r'href="#([\w-]+)"', top) == [each.split('"')[1] for each in sections]
    with_plots = [each for each in sections if "<img" in each]
    assert len(with_plots) == len(list(page.parent.glob("*.png"))) == 5
    assert all("<table" in each for each in with_plots)
    assert all('src="data:image/svg+xml' in each for each in with_plots)


def test_the_word_file_has_the_text_the_tables_the_figures_and_what_repeats_it(written):
    row, page, file = written
    text = " ".join(each.text for each in file.paragraphs)
    assert protocol_of(page) in text
    assert all(each in text for each in ("<b>trial</b> &", "seed: 4321", workbench.__version__))
    [bounds] = [
        each for each in file.tables if each.cell(0, 5 % len(each.columns)).text == "Efficacy"
    ]
    assert [each.text for each in bounds.column_cells(5)[2:]] == [
        f"{z:.4f}" for z in row["analytic"]["looks"]["efficacy"]
    ]
    captions = [each.text for each in file.paragraphs if each.style.name == "Caption"]
    assert sum(each.startswith("Figure") for each in captions) == len(file.inline_shapes) == 5


def test_the_word_file_leaves_its_look_to_built_in_styles(written):
    file = written[2]
    cells = [cell for table in file.tables for line in table.rows for cell in line.cells]
    paragraphs = [*file.paragraphs, *(each for cell in cells for each in cell.paragraphs)]
    assert all(each.style.builtin for each in [*paragraphs, *file.tables])
    fonts = [run.font for each in paragraphs for run in each.runs]
    assert {(font.name, font.size, font.bold, font.color.type) for font in fonts} == {(None,) * 4}


def test_the_protocol_has_sensible_digits_units_and_the_futility_bounds(written, tmp_path):
    row, page, _ = written
    assert "a dropout hazard of 0.01235 per year" in protocol_of(page)
    assert f"below {row['analytic']['looks']['futility'][0]:.3f} at analysis 1" in protocol_of(page)

    endpoint = {"method": "two-means", "difference": 0.2, "sd": 0.21**0.5}
    workbench.run({"design": {"looks": 5}, "endpoint": endpoint}, out=tmp_path)
    text = protocol_of(tmp_path / "result.html")
    assert "a difference in means of 0.2 and a standard deviation of 0.4583." in text
    assert not re.search(r"\de-\d", text)


def test_a_missing_unit_of_time_is_marked_and_a_design_is_solved_once_for_its_plots(
    tmp_path, monkeypatch
):
    solved, plan_for = [], solution.plan_for
    monkeypatch.setattr(solution, "plan_for", lambda *each: solved.append(1) or plan_for(*each))
    workbench.run({"design": {"looks": 2}, "endpoint": OVARIAN}, out=tmp_path)
    assert "[Resolve before use: endpoint.time_unit" in protocol_of(tmp_path / "result.html")
    assert len(solved) == 1


def test_markers_of_equal_values_do_not_hide_each_other():
    result = workbench.run(
        {
            "design": {"n": 200},
            "endpoint": OVARIAN | {"tests": ["logrank", "fleming-harrington(0, 0)"]},
            "simulation": seeded(200),
            "sweep": {"endpoint.hazard_ratio": [0.7, {0: 1, 2: 0.6}]},
        }
    )
    first, second = plots.sweep(result, Figure().subplots()).lines
    assert list(first.get_ydata()) == list(second.get_ydata())
    assert min(second.get_xdata() - first.get_xdata()) > 0.1


def test_every_word_fits_its_column_in_word_and_a_wide_table_is_split(written, tmp_path):
    sweep = {"efficacy": ["spend-obrien-fleming"], "allocation": [1], "power": [0.9], "looks": [3]}
    scenario = {"endpoint": {"method": "two-means", "difference": 0.05}}
    workbench.run(scenario | {"sweep": {"design": sweep}}, out=tmp_path)
    wide = docx.Document(tmp_path / "result.docx").tables
    assert [each.cell(0, 1).text for each in wide[:2]] == ["Allocation"] * 2
    for table in [*written[2].tables, *wide]:
        assert sum(each.width.inches for each in table.columns) == pytest.approx(6.25, abs=0.01)
        for cell in (cell for line in table.rows for cell in line.cells):
            for run in cell.paragraphs[0].runs:
                weight = "bold" if run.style.name == "Strong" else "normal"
                font = FontProperties(family="DejaVu Serif", size=9, weight=weight)
                for word in re.split(r"\s+|(?<=[a-z]-)(?=[a-z])", run.text):
                    width = text_to_path.get_text_width_height_descent(word, font, False)[0]
                    assert width + 6 <= cell.width.pt, word
