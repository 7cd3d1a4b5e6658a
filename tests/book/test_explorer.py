"""The opening page's explorer: its pictures, and its script driven by the keyboard."""

import base64
import io
import json
import re

import execution
import numpy as np
import pytest
from matplotlib.colors import to_rgb
from PIL import Image
from vemlib_book.explorer import PIXELS, explorer
from vemlib_book.shapes import make_mesh
from vemlib_book.square import exact_mode

import vemlib
from vemlib.view import colours


@pytest.fixture(scope="module")
def html():
    return explorer(vemlib.voronoi_mesh(120), degrees=(1, 3), betas=(1.0,)).html


@pytest.fixture
def panel(html):
    return panels(html)[1][0]


def panels(html):
    return json.loads(re.search(r'application/json">(.*?)</script>', html)[1])["panels"]


def decode(url):
    return np.asarray(Image.open(io.BytesIO(base64.b64decode(url.split(",")[1])))) / 255


@pytest.mark.parametrize(("column", "wave"), [(0, 1), (3, 2)])
def test_the_last_row_of_the_sheet_holds_true_modes(panel, column, wave):
    centres = (np.arange(PIXELS) + 0.5) / PIXELS
    exact = exact_mode(wave, wave)(centres, 1 - centres[:, None])
    tile = decode(panel["sheet"])[-PIXELS:, column * PIXELS : (column + 1) * PIXELS]
    redness = tile[..., 0] - tile[..., 2]
    assert abs(np.vdot(redness, exact)) > 0.9 * np.linalg.norm(redness) * np.linalg.norm(exact)


def test_rings_lie_on_the_lines(panel):
    picture = decode(panel["background"])
    for mode in panel["stops"][-2][:4]:
        column, row = (int(mode[axis] / 100 * len(picture)) for axis in "xy")
        np.testing.assert_allclose(picture[row, column], to_rgb(colours.TRUE), atol=0.35)


def test_the_stored_picture_has_the_eigenfunction_beside_the_spectrum(html):
    stored = execution._at_rest([{"data": {"text/html": html}}]).data["text/html"]
    left, right = np.array_split(decode(re.search(r'src="(.*?)"', stored)[1]), 2, axis=1)
    assert left.shape[1] > 0.9 * len(left)
    assert np.abs(right[..., 0] - right[..., 2]).max() > 0.3  # red or blue


def test_an_l_shape_leaves_its_missing_quarter_white():
    html = explorer(make_mesh("L-shape", 30), degrees=[2], betas=[0]).html
    tile = decode(panels(html)[0][0]["sheet"])[:PIXELS, :PIXELS]
    quarter = PIXELS // 4
    assert tile[3 * quarter, 3 * quarter].min() > 0.97
    assert tile[quarter, quarter].min() < 0.7


@pytest.mark.browser
@pytest.mark.parametrize(("width", "least"), [(1000, 470), (360, 220)])
def test_the_sliders_are_long_and_fit_the_screen(browser, html, width, least):
    page = browser.new_page(offline=True, viewport={"width": width, "height": 800})
    page.set_content(html)
    lengths = [slider.bounding_box()["width"] for slider in page.get_by_role("slider").all()]
    assert len(lengths) == 4
    assert min(lengths) > least
    assert page.evaluate("document.documentElement.scrollWidth") <= width
    assert page.locator(".at-rest").count() == 0
    page.close()


@pytest.mark.browser
def test_the_keys_select_a_mode_and_its_tile(browser, html):
    page = browser.new_page(offline=True)
    page.set_content(html)
    assert "5.000" not in page.get_by_role("status").inner_text()
    page.get_by_role("slider", name="alpha").press("End")
    assert "5.000\nThe stabilisers supply 0%" in page.get_by_role("status").inner_text()
    page.get_by_role("slider", name="mode").press("End")
    window, sheet = (page.locator(f".mode {part}").bounding_box() for part in (".window", "img"))
    for start, length in (("x", "width"), ("y", "height")):
        assert sheet[start] + sheet[length] == pytest.approx(window[start] + window[length], abs=1)
    page.close()
