"""The explorer in Chromium. `make test-browser` runs these; pictures go to build/screenshots."""

import json
import os
import shutil
from pathlib import Path

import docx
import pytest
from playwright.sync_api import expect, sync_playwright
from serving import explorer

import workbench
from workbench.scenario import templates

SCREENSHOTS = Path(__file__).parents[2] / "build" / "screenshots"
HOSTILE = "<img src=x onerror=alert(1)>"
expect.set_options(timeout=120_000)  # A first run compiles.


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    with explorer(tmp_path_factory.mktemp("explorer")) as running:
        yield running


@pytest.fixture(scope="module")
def browser():
    program = os.environ.get("CHROMIUM") or shutil.which("chromium")
    assert program, (
        "install Chromium (on Debian, the package chromium), or set CHROMIUM to its path"
    )
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=program)


@pytest.fixture
def page(server, browser, request):
    """No test may cause an error in the page, or a request to anywhere else."""
    page, faults = browser.new_page(viewport={"width": 1400, "height": 900}), []
    page.set_default_timeout(120_000)
    page.on("pageerror", lambda error: faults.append(error))
    page.on("console", lambda message: faults.append(message.text))
    page.on("dialog", lambda dialog: (faults.append(dialog.message), dialog.dismiss()))
    own = server.address, "data:", "blob:"
    page.on("request", lambda each: each.url.startswith(own) or faults.append(each.url))
    page.goto(server.address)
    settled(page)
    yield page
    page.screenshot(path=SCREENSHOTS / f"{request.node.name.removeprefix('test_')}.png")
    page.close()
    assert faults == []


def settled(page):
    page.wait_for_selector("#results[aria-busy=false]")


def field(page, key):
    return page.locator(f'[id="{key}"]')


def fill(page, key, text):
    field(page, key).fill(text)
    settled(page)


def start(page, name):
    page.select_option("#start", f"{name}.yaml")
    settled(page)


def size_by_run(page, folder):
    (folder / "shown.yaml").write_text(page.input_value("#yaml").partition("simulation:")[0])
    return str(workbench.run(folder / "shown.yaml").to_dict()["rows"][0]["analytic"]["n"])


def test_every_template_and_a_real_trial(page):
    for name in [*templates.NAMES, "keynote-189"]:
        start(page, name)
        assert page.get_attribute("#results", "data-state") == "ready", name
        assert page.inner_text("#answer h1") in page.input_value("#yaml")
        assert page.locator("#charts canvas, #pictures img").count(), name
        page.screenshot(path=SCREENSHOTS / "templates" / f"{name}.jpg", quality=70)


def test_a_change_keeps_the_comments_and_the_caret_and_outlives_a_reload(page, tmp_path):
    looks = field(page, "design.looks")
    looks.clear()
    looks.press_sequentially("[0.3, 0.6, 1]", delay=40)
    settled(page)
    expect(looks).to_be_focused()
    text = templates.template("sequential-survival").replace("[0.5, 0.75, 1]", "[0.3, 0.6, 1] ")
    assert page.input_value("#yaml") == text
    page.reload()
    settled(page)
    assert (page.input_value("#yaml"), looks.input_value()) == (text, "[0.3, 0.6, 1]")
    expect(page.locator("#answer")).to_contain_text(size_by_run(page, tmp_path))
    start(page, "simon")
    page.click("#undo")
    assert page.input_value("#yaml") == text


def test_the_form_follows_the_yaml_and_the_method(page):
    fill(page, "yaml", "endpoint: {method: two-means, difference: 0.5}")
    assert field(page, "endpoint.difference").input_value() == "0.5"
    expect(page.locator("#answer")).to_contain_text("128")  # Cohen's 64 an arm
    field(page, "endpoint.method").select_option("two-proportions")
    expect(field(page, "endpoint.control_proportion/error")).to_have_text("is needed")
    expect(field(page, "endpoint.sd")).to_have_count(0)
    fill(page, "endpoint.control_proportion", "0.2")
    page.click("text=What if")
    field(page, "what_if/add").fill("weaker: {difference: 0.3}")
    field(page, "what_if/add").press("Enter")
    expect(page.locator("#tables")).to_contain_text("weaker")
    page.click("text=Remove weaker")
    expect(page.locator("#tables")).not_to_contain_text("weaker")


@pytest.mark.parametrize(
    ("name", "key", "typed", "before", "after"),
    [
        ("what-if", "what_if.weaker.hazard_ratio", "0.85", "0.82", "0.85"),
        ("sweep", "sweep.endpoint%2Ehazard_ratio", "[0.6]", "[0.7, 0.75, 0.8]", "[0.6]"),
        ("one-mean", "simulation.truth", "sd: 25", "seed: 1\n", "seed: 1\n  truth: {sd: 25}\n"),
        (
            "one-mean",
            "design.reestimate",
            "most: 2",
            "endpoint:",
            "  reestimate: {most: 2}\nendpoint:",
        ),
    ],
    ids=["emptied", "in its place", "a group on the way", "another kind on the way"],
)
def test_what_an_input_holds_on_the_way_leaves_no_trace(page, name, key, typed, before, after):
    start(page, name)
    page.evaluate("""() => {
        document.querySelectorAll("details").forEach((each) => (each.open = true));
        document.querySelectorAll("[data-expands]").forEach((each) => each.click());
    }""")
    fill(page, key, "")
    for letter in typed:
        page.keyboard.type(letter)
        settled(page)
    assert page.input_value("#yaml") == templates.template(name).replace(before, after)


def test_going_through_the_methods_by_keyboard_loses_no_key(page):
    text = page.input_value("#yaml")
    for key in ("ArrowUp", "ArrowDown"):
        field(page, "endpoint.method").press(key)
        settled(page)
        assert (page.input_value("#yaml") == text) == (key == "ArrowDown")


def test_an_error_stands_beside_its_field(page):
    fill(page, "design.looks", "[0.5, ")
    expect(field(page, "design.looks/error")).to_contain_text("not valid YAML")
    fill(page, "design.alpha", "0.01")
    assert field(page, "design.looks").input_value() == "[0.5, "
    fill(page, "design.looks", "2")
    expect(page.locator("#errors")).to_be_hidden()
    fill(page, "yaml", "design: [")
    expect(page.locator("#errors")).to_contain_text("line 1")
    fill(page, "yaml", "design: {alpha: 2}")
    expect(field(page, "design.alpha")).to_have_attribute("aria-invalid", "true")
    expect(page.locator("#simulate")).to_be_disabled()


def test_a_late_reply_does_not_replace_a_newer_one(page):
    """The first reply is held back, and then delivered whether or not the page has hung up."""
    page.evaluate("""() => {
        const real = window.fetch;
        window.fetch = async (address, { signal, ...options }) => {
            window.fetch = real;
            const body = await (await real(address, options)).text();
            await new Promise((release) => (window.release = release));
            return new Response(body);
        };
    }""")
    field(page, "endpoint.hazard_ratio").fill("0.5")
    page.wait_for_function("() => window.release !== undefined")
    fill(page, "endpoint.hazard_ratio", "0.8")
    page.evaluate("() => { window.release(); return new Promise((go) => setTimeout(go, 300)); }")
    assert "0.8000" in page.inner_text("#answer")
    assert "hazard_ratio: 0.8" in page.input_value("#yaml")


def test_a_chart_shows_its_values_under_the_pointer_and_by_keyboard(page):
    start(page, "boundaries")
    bounds = page.locator("#tables table").first.locator("tbody tr")
    plot = page.locator(".plot").first
    plot.press("Home")
    first = plot.locator(".tip li").first.inner_text().removeprefix("Efficacy bound: ")
    assert first in bounds.first.inner_text()
    plot.locator(".u-over").hover(position={"x": plot.bounding_box()["width"] - 110, "y": 60})
    last = plot.locator(".tip li").first.inner_text().removeprefix("Efficacy bound: ")
    assert last in bounds.last.inner_text()


def test_a_simulation_shows_progress_and_can_be_cancelled(page):
    start(page, "two-means")
    text = page.input_value("#yaml")
    fill(page, "yaml", text.replace("replicates: auto", "replicates: 1000000000"))
    page.click("#simulate")
    expect(page.locator("#status")).to_contain_text("Simulating: null")
    page.screenshot(path=SCREENSHOTS / "simulating.png")
    page.keyboard.press("Enter")  # Cancel has the focus.
    expect(page.locator("#status")).to_have_text("Cancelled.")
    fill(page, "yaml", text)
    page.click("#simulate")
    expect(page.locator("#answer")).to_contain_text("Verdict: agrees")
    expect(page.locator("#pictures img")).to_have_count(1)


def test_a_repair_can_become_the_design(page):
    start(page, "repair")
    expect(page.locator("#answer")).to_contain_text("really 0.0626")
    page.click("#repair")
    page.click("#adopt")
    settled(page)
    assert page.inner_text("#file") == "repair-repaired.yaml"
    assert "0.0626" not in page.inner_text("#answer")
    assert page.input_value("#yaml").startswith(templates.template("repair").splitlines()[0])


def test_pinned_designs_are_compared_in_a_table_and_on_the_same_axes(page, tmp_path):
    sizes = [size_by_run(page, tmp_path)]
    page.click("#pin")
    fill(page, "design.looks", "[0.25, 0.5, 0.75, 1]")
    page.reload()
    settled(page)
    sizes.insert(0, size_by_run(page, tmp_path))
    patients = page.locator("#compared tr", has_text="Patients").locator("td").all_inner_texts()
    assert [each.split()[0] for each in patients] == sizes
    assert page.locator(".differences th").all_inner_texts() == ["design.looks"]
    legend = page.locator(".legend").first
    expect(legend).to_contain_text("A: Efficacy bound")
    expect(legend).to_contain_text("Now: Efficacy bound")
    legend.scroll_into_view_if_needed()
    page.screenshot(path=SCREENSHOTS / "comparing.png")
    page.get_by_label("Unpin A").click()
    expect(page.locator("#comparison")).to_be_hidden()


def test_the_downloads_and_users_text(page):
    start(page, "two-means")
    fill(page, "yaml", page.input_value("#yaml").replace("My two-arm trial", json.dumps(HOSTILE)))
    page.click("#pin")
    assert page.inner_text("#answer h1") == HOSTILE
    files = {}
    for ending in ("yaml", "html", "docx"):
        with page.expect_download() as download:
            page.click(f"#download-{ending}")
        assert download.value.suggested_filename == f"two-means.{ending}"
        files[ending] = download.value.path()
    assert files["yaml"].read_text() == page.input_value("#yaml")
    assert "&lt;img src=x" in files["html"].read_text()
    assert docx.Document(files["docx"]).paragraphs[0].text == HOSTILE


def test_a_phone(page):
    page.set_viewport_size({"width": 375, "height": 740})
    page.click("#glance")
    expect(page.locator("#answer h1")).to_be_in_viewport()
    page.wait_for_function("() => document.documentElement.scrollWidth <= 375")
    page.screenshot(path=SCREENSHOTS / "phone-whole.png", full_page=True)
