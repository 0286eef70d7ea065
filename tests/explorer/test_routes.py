"""The explorer's server, started by its command. Its figures are held against `workbench run`."""

import base64
import html
import io
import json
import re
import shlex
import socket
from importlib.resources import files
from pathlib import Path

import docx
import psutil
import pytest
from serving import explorer

import workbench
from workbench.core import limits
from workbench.scenario.templates import template

MEANS = "design: {power: 0.9, looks: 2}\nendpoint: {method: two-means, difference: 0.5}\n"
ENDLESS = f"{MEANS}simulation: {{replicates: 1000000000}}\n"
HOSTILE = "<img src=x onerror=alert(1)>"
PLUGIN = """
import workbench
from scipy.stats import norm

print("A plug-in may print.")

@workbench.method("mine", effect="gain")
def mine(n, alpha, sides, gain, spread=2.0):
    print("So may its method.")
    return norm.cdf(abs(gain) * n**0.5 / spread - norm.isf(alpha / sides))
"""


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("explorer")
    (folder / "own.yaml").write_text(f"# {HOSTILE}\n{MEANS}", "utf-16")
    (folder / "mine.py").write_text(PLUGIN)
    return folder


@pytest.fixture(scope="module")
def server(folder):
    with explorer(folder, "own.yaml", "--plugin", "mine.py") as running:
        yield running


def words(markup):
    return " ".join(html.unescape(re.sub(r"<[^>]*>", " ", markup)).split())


def test_the_page_starts_from_the_file_and_needs_nothing_from_elsewhere(server):
    with server.open("/") as response:
        page, policy = response.read().decode(), response.headers["Content-Security-Policy"]
    assert html.unescape(re.search(r'<body [^>]*data-text="([^"]*)"', page)[1]).endswith(MEANS)
    assert HOSTILE not in page
    assert "default-src 'none'; script-src 'self'" in policy
    assert {"own.yaml", "survival.yaml", "stream.yaml"} <= set(re.findall('value="(.*?)"', page))
    for address in re.findall(r'(?:src|href)="((?!#|data:)[^"]*)"', page):
        with server.open(address) as response:
            assert (address[:8], response.status) == ("/static/", 200)
    assert "MIT" in (files("workbench") / "explorer/static/uplot/LICENSE").read_text()


def test_it_listens_on_the_loopback_address_alone(server):
    sockets = psutil.Process(server.process.pid).net_connections()
    assert {each.laddr.ip for each in sockets if each.status == "LISTEN"} == {"127.0.0.1"}


@pytest.mark.parametrize(
    ("headers", "status"),
    [
        ({"Host": "localhost:9000", "Origin": "http://localhost:9000"}, 200),
        ({"Host": "example.org"}, 403),
        ({"Host": "127.0.0.1.example.org"}, 403),
        ({"Host": "example.org", "Origin": "http://example.org"}, 403),
        ({"Origin": "http://example.org"}, 403),
        ({"Origin": "http://127.0.0.1:1"}, 403),
        ({"Origin": "null"}, 403),
    ],
)
def test_a_foreign_host_or_origin_is_refused(server, headers, status):
    for path, body in (("/", None), ("/static/main.js", None), ("/ask", b'{"yaml": ""}')):
        with server.open(path, body, **headers) as response:
            assert response.status == status


@pytest.mark.parametrize(
    ("body", "headers", "status", "said"),
    [
        (b'{"yaml": ""}', {"Content_Type": "text/plain"}, 415, "application/json"),
        (b"{", {}, 400, "body"),
        (b'{"yaml": "", "plugins": ["a.py"]}', {}, 400, "plugins"),
        (b'{"yaml": "", "scheduler": "tcp://127.0.0.1:1"}', {}, 400, "scheduler"),
        (b'{"yaml": "", "out": "here"}', {}, 400, "out"),
        (json.dumps({"yaml": "#" * (limits.EXPLORER_BYTES + 1)}).encode(), {}, 413, "50,000"),
        (b" " * 10 * limits.EXPLORER_BYTES, {}, 413, "50,000"),
    ],
    ids=lambda each: each if isinstance(each, str) else "",
)
def test_a_wrong_question_is_refused_with_the_cause(server, body, headers, status, said):
    with server.open("/ask", body, **headers) as response:
        assert (response.status, said in response.read().decode()) == (status, True)


def test_no_file_outside_its_own_is_served(server):
    for path in ("/static/../server.py", "/static/%2e%2e/server.py", "/own.yaml"):
        with server.open(path) as response:
            assert response.status == 404


def test_a_scenario_reads_and_writes_no_file_and_loads_no_code(server, folder):
    before = set(folder.iterdir())
    saved = server.ask(f"{MEANS}simulation: {{replicates: 100, save: true}}", mode="simulate")
    assert "only with --out" in words(saved["warnings"])
    for text, said in (
        ("own.yaml", "is not a scenario"),
        ("endpoint: {method: mine.py}", "is not a method"),
        ("design: !!python/object/apply:os.getcwd []", "YAML tag"),
        (f"{MEANS}plugin: mine.py", "is not a key"),
        (f"{MEANS}sweep:\n  design.n: 10(1)2000", "the explorer takes 1,000"),
    ):
        assert said in str(server.ask(text)["errors"])
    assert set(folder.iterdir()) == before


@pytest.mark.parametrize("mode", ["formula", "simulate", "repair"])
def test_the_command_and_the_python_that_it_shows_give_its_figures(server, cli, capsys, mode):
    text = template("repair")
    found = server.ask(text, mode=mode, file="my trial.yaml")
    Path("my trial.yaml").write_text(text)
    Path("mine.py").write_text(PLUGIN.replace('print("A plug-in may print.")', ""))
    result = workbench.Result(json.loads(cli(*shlex.split(found["command"])[1:], "--json").out))
    assert ("Verdict" in found["answer"]) == (mode != "formula")
    assert bool(found["repaired"]) == (mode == "repair")
    report = words(result._repr_html_())
    assert words(found["answer"]) in report
    assert words(found["tables"]).partition(" For the protocol")[0] in report
    exec(found["python"])
    assert capsys.readouterr().out == f"{result}\n"


def test_the_charts_have_the_values_of_the_design(server):
    charts = {each["name"]: each for each in server.ask(MEANS)["charts"]}
    design = workbench.design("two-means", power=0.9, looks=2, difference=0.5)
    bound, power = charts["boundaries"]["lines"][0], charts["power"]["lines"][0]
    assert (bound["x"], bound["y"]) == (design.n.tolist(), pytest.approx(design.efficacy))
    assert power["y"] == pytest.approx(design.power_at(power["x"]))


def test_a_method_from_the_command_line_has_a_form_and_an_answer(server):
    changes = [{"path": ["endpoint", "gain"], "text": "0.5"}]
    found = server.ask("endpoint:\n  method: mine\n", changes=changes)
    assert 'id="endpoint.spread"' in found["form"]
    assert "126" in found["answer"]  # ((1.96 + 0.8416) × 2 / 0.5)² is 125.6
    assert found["command"].endswith("--plugin mine.py")


def test_a_test_with_no_formula_waits_for_the_button(server):
    text = template("survival").replace("[logrank, combined]", "maxcombo")
    assert server.ask(text).keys() == {"yaml", "refused", "form", "needs_simulation"}


def test_users_text_stays_text(server):
    arms = f"arms:\n  '{HOSTILE}': {{difference: 1}}\n  b: {{difference: 0.5}}"
    found = server.ask(f"name: '{HOSTILE}'\nendpoint: {{method: two-means}}\n{arms}")
    wrong = server.ask(f"design: {{alpha: '\">{HOSTILE}', '{HOSTILE}': 1}}")
    for markup in (found["form"], found["answer"], found["tables"], wrong["form"]):
        assert "<img" not in markup
        assert HOSTILE in words(markup)


def test_the_page_and_the_word_file_are_those_of_the_figures_shown(server):
    page, word = (
        base64.b64decode(server.ask(MEANS, mode="simulate", download=each)["file"])
        for each in ("html", "docx")
    )
    assert words(server.ask(MEANS, mode="simulate")["answer"]) in words(page.decode())
    assert any("Verdict: " in each.text for each in docx.Document(io.BytesIO(word)).paragraphs)


def test_answers_come_during_a_long_job_and_hanging_up_ends_it(server):
    workers = psutil.Process(server.process.pid).children()
    with server.asking(ENDLESS, mode="simulate") as response:
        assert any("progress" in json.loads(line) for line in response)
        assert "answer" in server.ask(MEANS)
    assert "Verdict" in server.ask(MEANS, mode="simulate")["answer"]
    assert psutil.Process(server.process.pid).children() == workers  # They stay warm.


def test_a_question_that_was_hung_up_on_leaves_nothing_for_the_next(server):
    for n in range(100, 110):
        with server.asking(template("stratified-survival")) as response:
            response.readline()
        found = server.ask(MEANS.replace("power: 0.9", f"n: {n}"))
        assert found["summary"]["inputs"]["design.n"] == str(n)


def test_a_worker_that_is_killed_is_reported_and_replaced(server):
    with server.asking(ENDLESS, mode="simulate") as response:
        assert any("progress" in json.loads(line) for line in response)
        children = psutil.Process(server.process.pid).children()
        next(each for each in children if "long" in each.cmdline()).kill()
        assert "ended unexpectedly" in response.read().decode()
    assert "answer" in server.ask(MEANS, mode="simulate")


def test_a_missing_file_and_a_port_in_use_are_refused(cli):
    assert "absent.yaml: cannot be read" in cli("explore", "absent.yaml", "--no-browser").err
    with socket.create_server(("127.0.0.1", 0)) as taken:
        ended = cli("explore", "--no-browser", "--port", taken.getsockname()[1])
    assert (ended.status, "already in use" in ended.err) == (2, True)
