"""The demo page, in a real headless Chromium."""

import os
import shutil
from pathlib import Path

import pytest
from playwright.sync_api import sync_playwright

from cachesim.formats.scenario import read_scenario
from cachesim.lesson.export import picture_lesson
from tests.support import SCENARIOS

PAPER = SCENARIOS / "paper-example.toml"
RESULTS = """() => {
  const heard = transmit(state.demand, state.faults);
  const files = state.demand.map((_, user) => [...decode(user, state.demand, heard).bytes]);
  return [heard.flatMap((message) => [...message]), files];
}"""


@pytest.fixture(scope="module")
def browser():
    installed = map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))
    path = os.environ.get("CACHESIM_CHROMIUM") or next(filter(None, installed), None)
    if not path:
        pytest.skip("Chromium is not installed; put it on the path or set CACHESIM_CHROMIUM")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path)


@pytest.fixture
def visit(browser, cli):
    page, problems = browser.new_page(viewport={"width": 1280, "height": 720}), []
    page.on("console", lambda message: message.type == "error" and problems.append(message.text))
    page.on("pageerror", problems.append)
    page.on("request", lambda sent: sent.url.endswith("/page.html") or problems.append(sent.url))

    def open_page(scenario):
        assert cli("demo --html page.html", scenario).status == 0
        page.goto(Path("page.html").resolve().as_uri())
        return page

    yield open_page
    page.close()
    assert not problems


def to_the_end(page):
    while page.is_enabled("#next"):
        page.click("#next")


def verdicts(page):
    return page.locator(".verdict").all_inner_texts()


@pytest.mark.parametrize(
    ("name", "demand"),
    [
        ("paper-example", (3, 0, 0, 2)),
        ("fractional-t", (1, 1, 3, 0)),
        ("gap-optimized", (9, 2, 2, 5)),
        ("two-user", (4, 1)),
        ("table-coded", (1, 0)),
        ("drop-redundant", (1, 0, 1, 1, 0)),
        ("rounded", (2, 0, 1)),
    ],
)
def test_the_page_decodes_the_same_bytes_as_the_engine(visit, tmp_path, name, demand):
    (tmp_path / "rounded.toml").write_text("files = 3\ncaches = [1.23457, 1.23457, 0.3]")
    path = (tmp_path if name == "rounded" else SCENARIOS) / f"{name}.toml"
    page = visit(path)
    to_the_end(page)
    for user, file in enumerate(demand, 1):
        page.select_option(f"#demand-{user}", str(file))
    broadcast, decoded = picture_lesson(read_scenario(path)).transmit(demand)
    assert page.evaluate(RESULTS) == [broadcast.tolist(), [file.tolist() for file in decoded]]
    assert verdicts(page) == [f"✓ matches {'ABCDEFGHIJ'[file]}" for file in demand]


def test_stepping_by_keyboard(visit):
    page, seen = visit(PAPER), []
    for key in ["ArrowRight"] * 5 + ["ArrowLeft", "PageUp"]:
        page.keyboard.press(key)
        seen.append(page.inner_text("[aria-current]")[2:])
    assert seen == [
        "Stage 1",
        "Stage 2",
        "Broadcast",
        "Decoding",
        "Decoding",
        "Broadcast",
        "Stage 2",
    ]
    assert "adds 2′, 3′" in page.inner_text("#users")


def test_faults_break_the_pictures_of_those_served(visit):
    page = visit(PAPER)
    to_the_end(page)
    assert page.inner_text("#bars").split("\n") == [
        "uncoded",
        "9/4",
        "stage 1 alone",
        "3/2",
        "two-stage",
        "1",
    ]
    page.click("#message-4")
    assert "serves users 1, 2, 3" in page.inner_text("#detail") and "its B1″" in page.inner_text(
        "#detail"
    )
    page.click("#flipped")
    assert verdicts(page) == ["✗ 1 byte wrong"] * 3 + ["✓ matches D"]
    page.click("#flipped")
    page.click("#message-2")
    page.click("#lost")
    assert verdicts(page) == [
        "✓ matches A",
        "✗ 1,024 bytes missing",
        "✓ matches C",
        "✗ 1,024 bytes missing",
    ]


def test_the_page_decodes_from_the_caches_and_not_from_the_library(visit):
    page = visit(PAPER)
    page.evaluate("caches[3][0] ^= 1")  # User 4 cancels this byte of A4 from message 1.
    to_the_end(page)
    assert verdicts(page) == ["✓ matches A", "✓ matches B", "✓ matches C", "✗ 1 byte wrong"]


def test_it_fits_a_projector_and_a_phone(visit):
    page = visit(PAPER)
    for width, height in ((1280, 720), (1920, 1080), (360, 740)):
        page.set_viewport_size({"width": width, "height": height})
        for key in ["ArrowLeft"] * 4 + ["ArrowRight"] * 4:
            page.keyboard.press(key)
            assert page.evaluate("document.documentElement.scrollWidth") <= width
            assert (
                width < height or page.evaluate("document.documentElement.scrollHeight") <= height
            )


def test_titles_and_labels_stay_text(visit):
    markup = "</script><b id=x>$title</b>"
    Path("a.csv").write_text(f"{markup},*,1\nother,1,*")
    Path("s.toml").write_text(f'title = "{markup}"\npda = "a.csv"')
    page = visit("s.toml")
    to_the_end(page)
    assert page.title() == page.inner_text("h1") == markup
    assert markup in page.inner_text("#messages") and page.locator("#x").count() == 0
