"""Retake the README's screenshot of the sample district: python -m scripts.screenshot"""

from pathlib import Path

from tests.browser import Visitor, chromium, new_profile, serving

with serving() as address, chromium() as browser:
    user = Visitor(new_profile(browser), address)
    user.map.evaluate("() => { window.map.setView([-42.338, 173.8875], 16, {animate: false}) }")
    user.settle()
    user.page.screenshot(path=Path(__file__).parent.parent / "docs" / "app.png")
