"""The web page, in a real Chromium, on a real service with a token."""

import io
import json
import os
from pathlib import Path

import openpyxl
import pytest

from tests.service.support import STUDY, running
from tests.studies import one_fund

CHROMIUM = Path("/usr/bin/chromium")
NAME = '=1+1 <b>x</b><img src=x onerror="document.title=1">'
PATIENCE = 120_000  # milliseconds

pytestmark = [pytest.mark.slow, pytest.mark.skipif(not CHROMIUM.exists(), reason="needs Debian's Chromium")]


@pytest.fixture(scope="module")
def service(tmp_path_factory):
    with running(tmp_path_factory.mktemp("page"), workers=1, ESCOMPTE_TOKENS="life:s3cret") as found:
        yield found


@pytest.fixture
def page(service):
    """Fails if the page breaks its own policy, throws, or calls another host."""
    from playwright.sync_api import expect, sync_playwright

    expect.set_options(timeout=PATIENCE)
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=CHROMIUM)
        tab, errors, called = browser.new_page(viewport={"width": 1200, "height": 900}), [], []
        tab.set_default_timeout(PATIENCE)
        tab.on("pageerror", lambda error: errors.append(str(error)))
        tab.on("console", lambda line: line.type == "error" and errors.append(line.text))
        tab.on("request", lambda request: called.append(request.url))
        tab.goto(service.url)
        yield tab
        browser.close()
    # The refusals that the test provokes, and Playwright's own scripts in the report's frame, which may run none.
    expected = ("status of 401", "status of 422", "the 'allow-scripts' permission is not set")
    assert [error for error in errors if not any(text in error for text in expected)] == []
    assert [url for url in called if not url.startswith((service.url, "blob:", "data:")) or "s3cret" in url] == []


def photograph(page, name):
    if folder := os.environ.get("SCREENSHOTS"):
        page.screenshot(path=Path(folder, f"{name}.png"))


def press(page, target, key="Enter"):
    """Reach it with Tab alone."""
    target.wait_for()
    for _ in range(60):
        if target.evaluate("element => element === document.activeElement"):
            return page.keyboard.press(key)
        page.keyboard.press("Tab")
    raise AssertionError(f"Tab never reaches {target}")


def type_token(page, secret):
    page.get_by_label("Token").wait_for()
    page.keyboard.type(f"{secret}\n")


def test_a_bad_study_then_a_good_one_is_followed_read_and_compared_by_keyboard(page, tmp_path):
    from playwright.sync_api import expect

    def button(name, within=page):
        return within.get_by_role("button", name=name, exact=True)

    def choose(name, chosen):
        with page.expect_file_chooser() as chooser:
            press(page, button(name))
        chooser.value.set_files(chosen)

    type_token(page, "wrong")
    expect(page.get_by_text("does not know this token")).to_be_visible()
    photograph(page, "token")
    type_token(page, "s3cret")
    expect(page.locator("#workers tbody tr")).to_have_count(1)

    folder = tmp_path / "clôture"
    (folder / "données").mkdir(parents=True)
    (folder / "study.json").write_text(json.dumps({**one_fund("données/polices.csv", lapses=0.1), "name": NAME}))
    (folder / "données/polices.csv").write_text("id,euro,count\na,100,1\nb,<b>x</b>,1\nc,100,-3\n")
    choose("Choose a folder", folder)
    faults = page.locator("#refusal tbody tr")
    expect(faults).to_have_count(2)
    first, second = (fault.locator("td").all_inner_texts() for fault in faults.all())
    assert (first[:3], second[1:3]) == (["données/polices.csv", "3", "euro"], ["4", "count"])
    assert "<b>x</b>" in first[3]
    photograph(page, "faults")

    jobs = page.locator("#jobs tbody tr")
    for count, euro in ((1, 100), (2, 250)):
        (folder / "données/polices.csv").write_text(f"id,euro\na,{euro}\n")
        choose("Choose a folder", folder)
        expect(jobs).to_have_count(count)
        expect(jobs.first.locator(".state")).to_have_text("done")
    expect(page.locator("#refusal")).to_be_hidden()
    assert jobs.first.locator(".name").inner_text() == NAME

    press(page, button("Report", jobs.first))
    frame = page.frame_locator("iframe")
    expect(frame.locator("h1")).to_have_text(NAME)
    expect(frame.locator("h1")).to_have_css("color", "rgb(23, 55, 94)")  # The policy lets its style sheet through.
    page.wait_for_function("() => document.querySelector('iframe').contentDocument.readyState === 'complete'")
    assert frame.locator("img").evaluate_all("all => all.length > 2 && all.every(image => image.naturalWidth > 0)")
    photograph(page, "report")
    frame.get_by_role("link", name="Assumptions").click()
    expect(frame.get_by_role("heading", name="Assumptions")).to_be_in_viewport()
    page.keyboard.press("Escape")
    expect(button("Report", jobs.first)).to_be_focused()

    with page.expect_download() as download:
        press(page, button("Workbook", jobs.first))
    assert openpyxl.load_workbook(io.BytesIO(download.value.path().read_bytes()))["summary"]["A1"].value == NAME

    page.get_by_label("Reports in").select_option("fr")
    for job in jobs.all():
        press(page, job.get_by_role("checkbox"), "Space")
    press(page, button("Compare"))
    assets = frame.get_by_role("row").filter(has_text="entities.vie.balance_sheet.assets").filter(has_text="+150,0")
    expect(assets).to_contain_text("250,0")
    expect(frame.get_by_role("rowheader", name="données/polices.csv", exact=True)).to_be_visible()
    photograph(page, "diff")
    press(page, button("Close"))

    page.evaluate(
        """text => {
            const dataTransfer = new DataTransfer();
            dataTransfer.items.add(new File([text], "dropped.json"));
            document.querySelector("#drop").dispatchEvent(new DragEvent("drop", {dataTransfer, bubbles: true}));
        }""",
        json.dumps({**STUDY, "name": "dropped"}),
    )
    expect(jobs.first).to_contain_text("dropped")

    page.get_by_label("Scenarios").fill("20000")
    press(page, button("Start the example"))
    expect(jobs).to_have_count(4)
    expect(jobs.first.get_by_role("progressbar")).to_be_visible()
    photograph(page, "jobs")
    press(page, button("Cancel", jobs.first))
    expect(jobs.first.locator(".state")).to_have_text("cancelled")
    page.once("dialog", lambda question: question.accept())
    press(page, button("Remove", jobs.first))
    expect(jobs).to_have_count(3)
    assert page.title() == "Escompte" and page.locator("img").count() == 0
