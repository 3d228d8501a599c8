"""The .html output and the editor, in headless Chromium with no network."""

import gzip
import json
import subprocess
import sys
from http.client import HTTPConnection
from pathlib import Path
from urllib.parse import urlsplit

import pytest
from selenium.webdriver import ActionChains, Keys
from selenium.webdriver.common.actions.wheel_input import ScrollOrigin

from bench.browser import headless_chromium
from bench.editor import Editor, editing
from tests.support.small_chips import FILES, logic, write_chip

SOC = ("examples/soc/soc.blocks", "--effort", 1)


class Page:
    def __init__(self, browser):
        self.browser = browser

    def open(self, name="o.html"):
        self.browser.get(Path(name).resolve().as_uri())

    def all(self, selector):
        return self.browser.find_elements("css selector", selector)

    def one(self, selector):
        (element,) = self.all(selector)
        return element

    def texts(self, selector):
        return [element.text for element in self.all(selector) if element.is_displayed()]

    def press(self, label):
        self.browser.find_element("xpath", f"//button[.='{label}']").click()

    def picture(self):
        """The first canvas, once the next frame is drawn."""
        return self.browser.execute_async_script(
            "requestAnimationFrame(() => arguments[0](stages[0].canvas.toDataURL()))"
        )

    def offset_of(self, block):
        """From the canvas's centre to the block's, in pixels."""
        x, y = block["x"] + block["width"] / 2, block["y"] + block["height"] / 2
        return self.browser.execute_script(
            f"const l = stages[0].lens(); return [l.x({x}) - l.width / 2, l.y({y}) - l.height / 2]"
        )

    def point_at(self, block):
        across, down = map(round, self.offset_of(block))
        actions = ActionChains(self.browser, duration=0)
        return actions.move_to_element_with_offset(self.all("canvas")[0], across, down)


@pytest.fixture(scope="module")
def browser():
    with headless_chromium() as driver:
        yield driver


@pytest.fixture
def page(browser):
    yield Page(browser)
    assert [entry for entry in browser.get_log("browser") if entry["level"] == "SEVERE"] == []


def test_load_search_hover_and_select(quoin, page):
    result = quoin.result("place", *SOC, "--constraints", "examples/soc/soc.xml", "-o", "o.html")
    blocks = {block["name"]: block for block in result["blocks"]}
    page.open()
    assert page.texts("h1, #verdict") == ["soc", "Legal"]
    assert f"{round(result['hpwl']):,}" in page.one("#facts").text
    assert page.one("#convergence .hpwl").get_attribute("d").startswith("M")
    plain = page.picture()

    page.point_at(blocks["gpu"]).perform()
    assert page.one("#tooltip h2").text == "gpu"
    page.point_at(blocks["npu"]).click().perform()
    assert page.one("#selection h2").text == "npu"
    assert "cluster" in page.one("#selection").text and "sram" in page.one("#selection .list").text
    assert page.picture() != plain

    page.one("#search").send_keys("L2*K")
    assert page.texts("#matches button") == [f"l2/bank{number}" for number in range(4)]
    page.one("#search").send_keys("2", Keys.ENTER)
    assert page.one("#selection h2").text == "l2/bank2"


def test_pan_and_zoom(quoin, page):
    block = quoin.result("place", *SOC, "-o", "o.html")["blocks"][0]
    page.open()
    x, y = page.offset_of(block)
    page.point_at(block).click_and_hold().move_by_offset(30, -20).release().perform()
    assert page.offset_of(block) == pytest.approx([x + 30, y - 20], abs=1)
    assert page.all("#selection h2") == []

    under = ScrollOrigin.from_element(page.one("canvas"), round(x + 30), round(y - 20))
    ActionChains(page.browser).scroll_from_origin(under, 0, -300).perform()
    page.picture()
    assert page.browser.execute_script("return camera.zoom") > 1.5
    assert page.offset_of(block) == pytest.approx([x + 30, y - 20], abs=3)
    page.press("Fit")
    assert page.offset_of(block) == pytest.approx([x, y])


def test_names_stay_text(quoin, page):
    names = ["</script><b>", "<!--<script>", "<img/src/onerror=alert(1)>", "{data}\u2028"]
    Path("<i>.block").write_text("".join(f"{name} 100 50\n" for name in names))
    Path("<i>.nets").write_text("NetDegree : 4\n" + "\n".join(names))
    block = quoin.result("place", "<i>.block", "-o", "o.html")["blocks"][0]
    page.open()
    page.one("#search").send_keys("</script>", Keys.ENTER)
    page.point_at(block).perform()
    assert page.texts("h1, #matches button, #selection h2, #tooltip h2") == ["<i>", *[names[0]] * 3]
    assert page.all("aside b, #tooltip b, img, h1 i") == [] and len(page.all("script")) == 2
    assert len(page.all("#selection button")) == 3


def test_violations_are_listed_and_drawn(quoin, page):
    Path("p.pl").write_text("tap0 0 0\ntap1 100 0\nsum 0 100\ndelay 300 0\n")
    quoin("check", "examples/filter.yal", "p.pl", "-o", "o.html", status=1)
    page.open()
    assert page.one("#verdict").text == "Not legal"
    marked = page.picture()
    page.press("Violations")
    assert page.picture() != marked
    next(row for row in page.all("#findings button") if "overlap" in row.text).click()
    assert page.one("#selection h2").text == "tap0"


def test_overlays_on_a_chip(quoin, page):
    lefs = ("--lef=examples/chip/tech.lef", "--lef=examples/chip/cells.lef")
    quoin("place", "examples/chip/chip.def", *lefs, "--effort", 1, "-o", "o.html")
    page.open()
    pictures = set()
    for overlay in ("Blocks", "Density", "Congestion"):
        page.press(overlay)
        pictures.add(page.picture())
    assert len(pictures) == 3 and "wires per track" in page.one("#legend").text


def test_the_map_of_voltage_drop(quoin, page):
    subprocess.run([sys.executable, "examples/netlist/make_soc.py", "."], check=True)
    job = ["soc.v", "--utilization=55", "--halo=4", "--effort=1", "--sdc=soc.sdc"]
    for name in ("examples/timing/cells", "memories"):
        job += [f"--lef={name}.lef", f"--lib={name}.lib"]
    result = quoin.result("place", *job, "--power-grid=examples/timing/power.tcl", "-o", "o.html")
    page.open()
    before = page.picture()
    page.press("Voltage drop")
    percent = 100 * max(result["voltage_drop"].values()) / 1.2
    assert page.picture() != before and f"{percent:#.3g}% of the" in page.one("#legend").text


def test_candidates_side_by_side(quoin, page):
    count = len(quoin.result("place", *SOC, "--candidates", 3, "-o", "o.html")["candidates"])
    page.open()
    assert len(page.texts("figcaption")) == count > 1
    page.press("2")
    (caption,) = page.texts("figcaption")
    assert f"{round(json.loads(Path('result-2.json').read_text())['hpwl']):,}" in caption


@pytest.mark.parametrize(
    "command, count, options",
    [("pack", 0, ()), ("convert", 9, ()), ("pack", 30, ("--bins", "999x999")), ("pack", 3000, ())],
)
def test_other_kinds_of_result_load(quoin, page, command, count, options):
    Path("list.txt").write_text("".join(f"{9 + n % 400} {9 + n % 71}\n" for n in range(count)))
    quick = ("--placer", "segments", "--effort", 1) if command == "pack" else ()
    quoin(command, "list.txt", *options, *quick, "-o", "o.html")
    page.open()
    page.picture()
    assert page.texts("#facts dd")[0] == f"{count:,}"


@pytest.mark.parametrize("options", [(), ("--whitespace", 20), ("--objective", "area")])
def test_the_page_is_the_same_on_any_threads(quoin, options):
    for threads in (1, 2):
        quoin("place", *SOC, *options, "--threads", threads, "-o", f"{threads}.html")
    assert Path("1.html").read_text() == Path("2.html").read_text()


EDIT = (*FILES, "--halo", 1, "--effort", 1, "-o", "plan.json", "-o", "locks.xml")
NAMES = ["<img/src=x>", "b", "c", "d"]


@pytest.fixture
def small_chip(quoin):
    cells, nets = logic(NAMES)
    write_chip([*(f"{name} ram" for name in NAMES), *cells], more=nets)
    Path("first.pl").write_text(
        "".join(f"{name} {1 + 32 * n} 1.4\n" for n, name in enumerate(NAMES))
    )


def test_drag_undo_lock_place_save_and_reopen(quoin, small_chip, page):
    def saved():
        blocks = json.loads(Path("plan.json").read_text())["blocks"]
        return [[block["x"], block["y"]] for block in blocks]

    with editing(*EDIT, "--from", "first.pl") as address:
        editor = Editor(page.browser, address)
        start, figures = editor.value("current.boxes"), page.one("#facts").text
        editor.drag(0, *editor.middle_of(2))
        assert page.one("#status").text == "Not legal here."
        editor.drop()
        assert page.one("#verdict").text == "Not legal"
        editor.press("save")
        assert "nothing was saved" in page.one("#status").text and not Path("plan.json").exists()
        page.browser.get_log("browser")
        editor.press("undo")
        assert (editor.value("current.boxes"), page.one("#facts").text) == (start, figures)

        editor.drag(0, 183, 100)
        editor.drop()
        dropped = editor.value("current.boxes[0]")
        assert dropped[2] == 199 and page.one("#facts").text != figures
        assert editor.value("current.findings.filter(({blocks}) => blocks.includes(0))") == []
        editor.press("undo")
        editor.press("redo")
        editor.press("lock")
        editor.press("place")
        boxes = editor.value("current.boxes")
        assert (
            boxes[0] == dropped and boxes[1:] != start[1:] and page.one("#verdict").text == "Legal"
        )
        editor.press("save")
        assert saved() == [box[:2] for box in boxes] and page.all("img") == []

    with editing(*EDIT, "--from", "plan.json") as address:
        editor = Editor(page.browser, address)
        assert editor.value("[current.boxes, [...editor.locked]]") == [boxes, [0]]
    assert Path("locks.xml").read_text().count("<fixed") == 1


def test_flip_swap_and_align_an_array(small_chip, page):
    with editing(*EDIT, "--from", "first.pl") as address:
        editor = Editor(page.browser, address)
        lefts = "current.boxes.map((box) => Math.round(box[0]))"
        editor.point_at(*editor.middle_of(0)).double_click().perform()
        editor.press("flip-x")
        assert editor.value(f"[{lefts}, current.orients]") == [[97, 65, 33, 1], ["FN"] * 4]
        editor.press("swap")
        assert editor.value(lefts) == [33, 1, 97, 65]
        editor.press("align-left")
        assert editor.value(lefts) == [33] * 4
        editor.value("editor.isSaved = true")


def test_the_editor_answers_only_its_own_page(quoin, small_chip):
    with editing(*EDIT) as address:
        parts = urlsplit(address)

        def status(path, body=None, **headers):
            connection = HTTPConnection(parts.netloc)
            connection.request("POST" if body else "GET", path, body, headers)
            return connection.getresponse().status

        assert parts.hostname == "127.0.0.1" and status(parts.path) == 200
        places = json.dumps(
            {"places": [{"x": 40 * n + 1, "y": 1, "orient": "N"} for n in range(4)]}
        )
        save = f"{parts.path}save"
        assert status("/") == status(f"/{'0' * 32}/") == status("/save", places) == 403
        assert status(save, places, Host="example.test") == 403
        assert status(save, places, Origin="http://example.test") == 403
        assert status(f"{parts.path}in.def") == 404
        assert {status(save, body) for body in ("[", "[]", '{"places": [1, 2, 3, 4]}')} == {400}
        # Neither would be held to the limit on a request's size.
        assert status(save, b"0\r\n\r\n", **{"Transfer-Encoding": "chunked"}) == 411
        assert status(save, gzip.compress(places.encode()), **{"Content-Encoding": "gzip"}) == 411
        assert status(save, " " * (16 << 20) + places) == 413
        assert not Path("plan.json").exists() and status(save, places) == 200
    Path("locks.xml").write_text('<constraints><boundary blocks="b" side="left"/></constraints>')
    assert "locks.xml:1: error: saving would replace" in quoin("edit", *EDIT, status=2).stderr
