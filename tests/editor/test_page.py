"""Whole jobs, done through the page in Chromium."""

import re
import tomllib
import zipfile
from contextlib import contextmanager

import numpy as np
import pytest
from playwright.sync_api import expect

import cadgen
from tests.editor.running import editor
from tests.measuring.simulator import centre_of, saved, touched, worn
from tests.support import REFERENCE_RADII, reference, run

pytestmark = pytest.mark.slow
expect.set_options(timeout=60_000)
CLEAN = "No errors, no warnings."


@pytest.fixture
def visit(browser, tmp_path):
    """Fails the test if the page throws, or asks for anything but its own server."""

    @contextmanager
    def visiting(*arguments):
        with (
            editor(tmp_path, *arguments) as running,
            browser.new_context(viewport={"width": 1366, "height": 720}) as context,
        ):
            page, faults = context.new_page(), []
            page.set_default_timeout(60_000)
            page.on("pageerror", lambda fault: faults.append(fault.stack))
            page.on("request", lambda r: r.url.startswith(running.address) or faults.append(r.url))
            page.goto(running.address)
            page.process = running.process
            yield page
            assert faults == []

    return visiting


def field(page, key):
    return page.locator(f"[id='key-{key}']")


def grab(page, handle):
    handle.wait_for()
    # A redraw may replace the handle while it is measured, and a removed node has no size.
    boxes = (handle.evaluate("node => node.getBoundingClientRect().toJSON()") for _ in range(10))
    box = next(box for box in boxes if box["width"] or box["height"])
    page.mouse.move(x := box["x"] + box["width"] / 2, y := box["y"] + box["height"] / 2)
    page.mouse.down()
    return x, y


def save(page, path):
    expect(page.locator("#saved")).to_have_text("not saved")
    page.keyboard.press("Control+s")
    expect(page.locator("#saved")).to_have_text("saved")
    return tomllib.loads(path.read_text("utf-8"))


def test_from_the_gallery_to_a_built_package(visit, tmp_path):
    with visit() as page:
        expect(page.locator(".card").first.locator("svg").first).to_be_visible()
        page.locator(".card").first.click()
        findings = page.locator("#findings")
        expect(findings).to_contain_text(CLEAN)
        page.fill("#stitch", "21")
        expect(page.locator("#grid .reach")).to_have_attribute("d", re.compile("z.*z"))
        page.locator("#position").fill("9")
        x, y = grab(page, page.locator("#grid .chosen"))
        page.mouse.move(x, y + 180, steps=5)
        expect(page.locator("#grid .chosen.error")).to_be_visible()
        page.mouse.up()
        expect(findings).to_contain_text("the move is longer than its step")
        expect(page.locator("#picture.old #player")).to_be_visible()
        expect(page.locator("[data-key='track[2]'] .finding.error")).to_be_visible()
        findings.get_by_role("button", name="pattern.scale").click()
        expect(findings.locator(".error")).to_have_count(0)
        expect(page.locator("#readout")).to_contain_text("Stitch 10 of 42")
        page.click("#undo")
        expect(findings.locator(".error")).to_have_count(1)
        page.click("#undo")
        expect(field(page, "pattern.shape")).to_have_value("bartack")
        page.locator("#grid").focus()
        for key in ("ArrowUp", "ArrowUp", "ArrowUp", "PageDown", "Delete", "PageUp", "Insert"):
            page.keyboard.press(key)
        page.fill("#stitch-y", "1,75")
        assert save(page, tmp_path / "bartack.toml")["pattern"] == {
            "file": "bartack-stitches.csv",
            "stitches": 42,
        }
        rows = np.loadtxt(tmp_path / "bartack-stitches.csv", delimiter=",", skiprows=1)
        assert (len(rows), *rows[20], rows[21, 1]) == pytest.approx((42, 14 * 18 / 32, 0.3, 1.75))
        page.click("#build")
        expect(page.locator("#package progress")).to_have_attribute("max", "3")
        with page.expect_download() as download:
            page.get_by_role("link", name="ZIP").click()
        assert run("build", "bartack.toml", "-o", "again", cwd=tmp_path).returncode == 0
        wanted = {file.name: file.read_bytes() for file in (tmp_path / "again").glob("bartack*")}
        with zipfile.ZipFile(download.value.path()) as archive:
            assert {name: archive.read(name) for name in archive.namelist()} == wanted
        assert {name: (tmp_path / "out" / name).read_bytes() for name in wanted} == wanted


def test_a_plate_cam_is_dragged_and_its_views_keep_their_place(visit, tmp_path):
    path = cadgen.new("plate-roller", tmp_path)
    with visit(path) as page:
        expect(page.locator("#plots figure")).to_have_count(4)
        page.get_by_role("tab", name="Drawing").click()
        page.locator(".sheets").press("+")
        zoom = page.get_attribute(".sheets", "viewBox")
        x, y = grab(page, page.locator(".diagram circle").nth(1))
        page.mouse.move(x - 24, y + 30, steps=4)
        page.mouse.up()
        page.locator(".diagram circle").nth(3).press("Shift+ArrowRight")
        page.get_by_label("Segment 3", exact=False).first.select_option("3-4-5")
        rise, dwell, fall, rest = save(page, path)["track"][0]["segments"]
        assert 95 < rise["angle"] < 105 and 12 < rise["lift"] < 16 and dwell == {"angle": 160 - rise["angle"]}
        assert (fall, rest) == ({"angle": 120, "lift": -rise["lift"], "law": "3-4-5"}, {"angle": 80})
        expect(page.locator("#drawing:not(.old) .sheets")).to_contain_text("3-4-5")
        assert page.get_attribute(".sheets", "viewBox") == zoom != "0 0 594 420"
        page.get_by_role("tab", name="Paths").click()
        expect(page.locator("#paths")).to_contain_text("cutter's centre")
        page.get_by_role("tab", name="3D").click()
        page.locator("#solid:not(.old)").wait_for()
        first = page.locator("#solid canvas").evaluate("canvas => canvas.toDataURL()")
        page.locator("#solid canvas").press("ArrowLeft")
        assert page.locator("#solid canvas").evaluate("canvas => canvas.toDataURL()") != first


def test_a_worn_disk_is_copied_and_inspected(visit, tmp_path):
    (tmp_path / "bench").mkdir()
    points = worn(*touched(centre_of(reference()), -4.5, 1100), -1, np.random.default_rng(3), 0.1, 0.005, 6)
    saved(measured := tmp_path / "bench" / "probe.csv", points)
    with visit() as page:
        page.get_by_role("button", name="Copy a worn disk").click()
        field(page, "track[1].radii").fill("[70, 71, 72]")
        page.set_input_files("#measured", measured)
        page.get_by_label("Probe's ball").fill("3")
        page.click("#copy")
        expect(page.locator("#measure")).to_contain_text("saved as class-220m-copy1.toml")
        expect(page.locator(".diagram circle")).to_have_count(42)
        steps = cadgen.check(tmp_path / "class-220m-copy1.toml").data()["tracks"][0]["steps"]
        assert [step["from"] for step in steps] == pytest.approx(REFERENCE_RADII, abs=0.02)
        page.click("#inspect")
        expect(page.locator("#measure")).to_contain_text("The part does not conform.")
        with page.expect_popup() as report:
            page.get_by_role("link", name="full report").click()
        expect(report.value.locator("h1")).to_contain_text("Inspection of")


def test_outside_changes_appear_and_a_conflict_is_the_users_choice(visit, tmp_path):
    path = cadgen.new("class-220m", tmp_path)
    with visit(path) as page:
        expect(field(page, "disk.bore")).to_have_value("20")
        path.write_text(path.read_text("utf-8").replace("bore = 20", "bore = 22"), "utf-8")
        expect(field(page, "disk.bore")).to_have_value("22")
        field(page, "disk.thickness").fill("24")
        expect(page.locator("#saved")).to_have_text("not saved")
        path.write_text(path.read_text("utf-8").replace("bore = 22", "bore = 25"), "utf-8")
        expect(page.locator("#conflict")).to_contain_text("+bore = 25")
        page.get_by_role("button", name="Take the file's").click()
        expect(field(page, "disk.thickness")).to_have_value("20")
        assert "thickness = 24" in (tmp_path / "class-220m-editor.toml").read_text("utf-8")


def test_broken_text_keeps_the_picture_and_a_killed_server_loses_nothing(visit, tmp_path):
    path = cadgen.new("feed-rocker", tmp_path)
    text = path.read_text("utf-8")
    with visit(path) as page:
        expect(page.locator("#findings")).to_contain_text(CLEAN)
        page.fill("#toml", broken := "a = = 1\n" + text)
        expect(page.locator("#lines mark")).to_have_text("1")
        expect(page.locator("#picture.old svg").first).to_be_visible()
        page.process.kill()
        expect(page.locator("#told")).to_contain_text("The editor has stopped")
    with visit(path) as page:
        page.get_by_role("button", name="Bring it back").click()
        expect(page.locator("#toml")).to_have_value(broken)
        page.keyboard.press("Control+z")
        expect(page.locator("#findings")).to_contain_text(CLEAN)
    assert path.read_text("utf-8") == text and not list(tmp_path.glob(".*unsaved"))


def test_the_form_adds_tables_and_users_text_stays_text(visit, tmp_path):
    path, hostile = cadgen.new("button-two-hole", tmp_path), "<img src=x onerror=a()>"
    with visit(path) as page:
        page.locator("[id='more-disk']").click()
        page.get_by_role("button", name="+ Hub").click()
        expect(page.locator("[data-key='disk.hub.diameter']")).to_contain_text("is missing")
        field(page, "disk.hub.diameter").press_sequentially("1 1/2 in")
        page.keyboard.press("Tab")
        page.keyboard.type("12")
        field(page, "track[1].name").fill(hostile)
        page.set_input_files(
            "#pattern-file", {"name": "<b>.csv", "mimeType": "text/csv", "buffer": b"0,0\n2,0\n"}
        )
        expect(page.locator("#count")).to_have_text("of 2")
        for tab, body in (("Live", "#picture"), ("Drawing", "#drawing"), ("Values", "#values")):
            page.get_by_role("tab", name=tab).click()
            expect(page.locator(body)).to_contain_text(hostile)
        assert page.locator("img").count() == 0
        design = save(page, path)
        assert design["disk"]["hub"] == {"diameter": "1 1/2 in", "length": 12}
        assert design["pattern"]["file"] == "_b_.csv"
