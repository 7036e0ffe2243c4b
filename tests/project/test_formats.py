"""Files saved by earlier versions. Each archive holds, by name, a project's text and the result that it gave then.

Format 1's were saved at commit 54e4b05, on a made-up ridge with forest to the east and three buildings.
"""

import gzip
import json
import lzma
import re
from functools import cache
from pathlib import Path

import pytest
from pytest import approx

import siteassess
from siteassess.codes.registry import BUILT_IN
from siteassess.project.schema import VERSION
from siteassess.sources.layers import SAMPLE_SITE
from tests.landscape import GRASS, codes, flat, raster, speeds

HERE = Path(__file__).parent


@cache
def samples(version):
    return json.loads(lzma.decompress((HERE / f"format-{version}.json.xz").read_bytes()))


def leaves(data, path=""):
    """Nested data as {path: value}, which approx can compare."""
    if isinstance(data, list):
        data = dict(enumerate(data))
    if not isinstance(data, dict):
        return {path: data}
    return {key: leaf for name, item in data.items() for key, leaf in leaves(item, f"{path}/{name}").items()}


def is_stored(path):
    """Whether a part of the result is the user's own, or follows from the survey by rules that have not changed."""
    own = path.startswith(("/job/", "/site/", "/design/", "/corrections/", "/sources/", "/code", "/edition"))
    return (own and path != "/design/return_period") or "/terrain/" in path or "/shielding/" in path


# Western Australia's 1,000 years for 500, 23% of the way across region D: from 80 and 66 m/s to 85 and 70.
CORRECTED = {"asnzs1170 inland of the coast": (85 - 0.23 * 15) / (80 - 0.23 * 14)}
EVERY = [(version, name) for version in range(1, VERSION + 1) for name in samples(version)]


def test_format_1_has_a_sample_under_every_code():
    assert {sample["result"]["code"] for sample in samples(1).values()} >= set(BUILT_IN)


@pytest.mark.parametrize("version, name", EVERY)
def test_a_saved_project_opens_whole_and_saves_again(version, name, tmp_path):
    sample = samples(version)[name]
    assert json.loads(sample["project"])["version"] == version
    (tmp_path / "old.json").write_text(sample["project"], "utf-8")
    opened = siteassess.open_project(tmp_path / "old.json")
    now, then = opened.to_dict(), sample["result"]
    found = leaves(now)
    kept = {path: value for path, value in leaves(then).items() if is_stored(path)}
    assert {path: found[path] for path in kept} == approx(kept)
    saved = json.loads(sample["project"])
    assert {w["message"] for part in ("place", "survey") for w in saved[part]["warnings"]} <= {
        w["message"] for w in now["warnings"]
    }
    assert speeds(now) == approx(speeds(then) * CORRECTED.get(name, 1), rel=0.01)
    assert ("result-changed" in codes(now)) == (speeds(now) != approx(speeds(then)))
    siteassess.save_project(opened, tmp_path / "new.json")
    again = siteassess.open_project(tmp_path / "new.json")
    assert again.to_dict() == now
    if loads := sample.get("loads"):
        call = siteassess.wall_loads if loads["structure"]["kind"] == "wall" else siteassess.building_loads
        assert leaves({key: call(again).to_dict()[key] for key in loads}) == approx(leaves(loads))


def test_a_format_1_file_of_the_sample_district(tmp_path):
    text = gzip.decompress((HERE / "format-1-sample.json.gz").read_bytes())
    (tmp_path / "p.json").write_bytes(text)
    result = siteassess.open_project(tmp_path / "p.json").to_dict()
    assert result["corrections"][0]["reason"] == "To be demolished"
    assert result["governing"]["speed_ms"] == approx(max(json.loads(text)["speeds_ms"]))


def test_what_is_written_has_the_layout_of_its_versions_sample(tmp_path):
    """If this fails, the format has changed: it needs a new version, a migration and a new sample."""

    def layout(text):
        data = json.loads(text)
        stored = {key: data[key] for key in ("design", "job", "place", "survey")}
        paths = [path for path in leaves(stored) if "/warnings/" not in path and "/sources/" not in path]
        return set(data), {re.sub(r"files/\d+", "files", path) for path in paths}

    layers = {  # with a join and a gap in the cover, so that every part is written
        "dem": [raster(tmp_path / f"{half}.tif", flat(), 30, half, site=SAMPLE_SITE) for half in (150, 450)],
        "landcover": raster(tmp_path / "worldcover.tif", flat(GRASS), 30, 150, site=SAMPLE_SITE, dtype="uint8"),
    }
    siteassess.save_project(siteassess.assess(*SAMPLE_SITE, 8, code="asnzs1170", **layers), tmp_path / "p.json")
    assert layout((tmp_path / "p.json").read_text("utf-8")) == layout(samples(VERSION)["asnzs1170"]["project"])
