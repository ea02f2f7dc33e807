"""The palette as Chromium shows it to colour-blind readers."""

from io import BytesIO

import numpy as np
from PIL import Image, ImageCms
from scipy.spatial.distance import pdist

from epicosmo.report.palette import COLOURS

DISTINCT = 10  # in CIELAB, where about 2 is just noticeable
TO_LAB = ImageCms.buildTransform(ImageCms.createProfile("sRGB"), ImageCms.createProfile("LAB"), "RGB", "LAB")


def closest_pair(page, colours, deficiency):
    page.set_content(
        "<body style='margin: 0'>"
        + "".join(f"<div style='height: 10px; background: {each}'></div>" for each in colours)
    )
    page.context.new_cdp_session(page).send("Emulation.setEmulatedVisionDeficiency", {"type": deficiency})
    shot = page.screenshot(clip={"x": 0, "y": 0, "width": 10, "height": 10 * len(colours)})
    lab = ImageCms.applyTransform(Image.open(BytesIO(shot)).convert("RGB"), TO_LAB)
    return pdist(np.array([lab.getpixel((5, 5 + 10 * i)) for i in range(len(colours))]) * [100 / 255, 1, 1]).min()


def test_colours_stay_distinct(page):
    for deficiency in ("protanopia", "deuteranopia", "tritanopia"):
        assert closest_pair(page, COLOURS, deficiency) > DISTINCT, deficiency


def test_red_and_green_would_not(page):
    red_and_green = ["#d62728", "#2ca02c"]
    assert closest_pair(page, red_and_green, "deuteranopia") < DISTINCT < closest_pair(page, red_and_green, "none")
