"""Names in a script that matplotlib's own font lacks."""

import io
from pathlib import Path

import matplotlib
import pytest
from fontTools.ttLib import TTFont
from matplotlib import font_manager
from matplotlib.figure import Figure

import workbench
from workbench import plots
from workbench.report import fonts

NAME = "高用量の群"
SCENARIO = {"endpoint": {"method": "two-means", "difference": 0.4}, "arms": {NAME: {}, "低": {}}}


@pytest.fixture
def installed(monkeypatch):
    """The system's fonts, of which matplotlib has yet to hear: at first, none."""
    manager, paths = font_manager.fontManager, []
    own = [each for each in manager.ttflist if each.fname.startswith(matplotlib.get_data_path())]
    monkeypatch.setattr(manager, "ttflist", own)
    monkeypatch.setattr(font_manager, "findSystemFonts", lambda: paths)
    caches = (fonts._installed, fonts._best_family, fonts._advise, manager._findfont_cached)
    for each in caches:
        each.cache_clear()
    yield paths
    for each in caches:
        each.cache_clear()


def font_with(characters, path):
    font = TTFont(Path(matplotlib.get_data_path(), "fonts", "ttf", "DejaVuSansMono.ttf"))
    for table in font["cmap"].tables:
        if table.isUnicode():
            table.cmap.update(dict.fromkeys(map(ord, characters), "A"))
    for record in font["name"].names:
        if record.nameID in (1, 4, 6, 16):
            record.string = "Eastern"
    font.save(path)
    return str(path)


def test_an_installed_font_that_has_the_characters_is_used(installed, tmp_path, capsys):
    (tmp_path / "broken.ttf").write_text("no font")
    installed += [str(tmp_path / "broken.ttf"), font_with(f"{NAME}低", tmp_path / "eastern.ttf")]
    result = workbench.run(SCENARIO | {"sweep": {f"arms.{NAME}.difference": [0.3, 0.4]}})
    ax = plots.sweep(result, Figure().subplots())
    ax.figure.savefig(io.BytesIO())  # A missing glyph would warn, and so fail.
    assert ax.xaxis.label.get_fontfamily() == ["sans-serif", "Eastern"]
    assert matplotlib.rcParams["font.family"] == ["sans-serif"]
    assert capsys.readouterr().err == ""


def test_without_one_the_font_to_install_is_named_once(installed, tmp_path, capsys):
    workbench.run(SCENARIO, out=tmp_path)
    assert capsys.readouterr().err.count("install Noto Sans CJK") == 1
