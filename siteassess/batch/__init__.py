"""Many sites from a file, on the same engine as a click."""

import hashlib
import json
import re
import tempfile
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import groupby, islice
from pathlib import Path
from typing import TYPE_CHECKING, Any

import shapely

from siteassess.api import assess, read_design, split_settings
from siteassess.assessment import SCHEMA
from siteassess.batch.computing import Task, compute
from siteassess.batch.journal import Journal, open_journal
from siteassess.batch.planning import Planner
from siteassess.batch.reading import Sites
from siteassess.batch.writing import check_output, unique, write_results
from siteassess.engine.place import resolve
from siteassess.errors import InputError, SiteAssessError
from siteassess.report import write_report
from siteassess.sources.geocode import Geocoder
from siteassess.sources.layers import LayerChoice, open_layers
from siteassess.sources.official_regions import installed_regions
from siteassess.version import __version__
from siteassess.workers import run_tasks

if TYPE_CHECKING:
    import geopandas

MAX_ROWS = 1_000_000
_TASK_SITES = 256
_FIRST = [
    "status",
    "message",
    "matched_address",
    "match_level",
    "site_lat",
    "site_lon",
    "design_height_m",
    "design_orientation_deg",
    "region",
    "governing_speed_ms",
]
_LAST = ["warnings", "warning_text", "sources", "schema"]
_TEXT = {
    "status",
    "message",
    "matched_address",
    "match_level",
    "region",
    "governing_direction",
    "wind_code",
    "code_edition",
    "speed_meaning",
    "report",
    *_LAST[:-1],
}
Progress = Callable[[str, int, int], None]  # stage, done, total


@dataclass
class Results:
    """A finished batch. `failed` is counted as the rows are read."""

    header: list[str]
    rows: Callable[[], Iterator[tuple[list[Any], Any]]]
    numeric: set[str]
    total: int
    reused: int
    notes: list[str]
    failed: int = 0
    first_failure: str = ""

    def frame(self) -> "geopandas.GeoDataFrame":
        import geopandas

        cells, shapes = zip(*self.rows(), strict=True)
        frame = geopandas.GeoDataFrame(list(cells), columns=self.header, geometry=list(shapes), crs=4326)
        for note in self.notes:
            warnings.warn(note, stacklevel=3)
        return frame


def assess_batch(sites: Any, out: str | Path | None = None, **settings: Any) -> "geopandas.GeoDataFrame":
    """Assess every row of a file or data frame. A bad row gets status "error" and its reason; the rest go on.

    Takes the design and layer settings of `assess`, and those of `run_batch`. With `out`, the results are also
    written there, and a killed run resumes.
    """
    with run_batch(sites, out, **settings) as results:
        return results.frame()


@contextmanager
def run_batch(
    sites: Any, out: str | Path | None, *, crs: str | None = None, encoding: str | None = None, geocoder: str = "photon",
    address_file: str | Path | None = None, accept_approximate: bool = False, reports: str | Path | None = None,
    all_factors: bool = False, scheduler: str | None = None, max_rows: int = MAX_ROWS, progress: Progress | None = None,
    **settings: Any,
) -> Iterator[Results]:  # fmt: skip
    """Run the batch and write `out`. The results can be read until the block ends."""
    report, (defaults, layers) = progress or (lambda *_: None), _settings(settings)
    if out:
        check_output(Path(out))
        if isinstance(sites, str | Path) and Path(out).resolve() == Path(sites).resolve():
            raise InputError("The results would overwrite the input. Give another output name.")
    total = _count(Sites(sites, crs, encoding), max_rows)
    source, finder = Sites(sites, crs, encoding), Geocoder(geocoder, address_file, layers.offline, bulk=True)
    salt = hashlib.sha256(
        f"{__version__}{layers!r}{layers.state()}{all_factors}{installed_regions()}".encode()
    ).hexdigest()
    with tempfile.TemporaryDirectory() as scratch:
        path = Path(out).with_name(f".{Path(out).name}.progress") if out else Path(scratch) / "progress"
        with open_journal(path) as journal:
            planner = Planner(source, journal, defaults, finder, accept_approximate, salt)
            planner.load(lambda done: report("Locating", done, total))
            todo, done = journal.plan(), 0
            reused = journal.reused()
            for groups in run_tasks(compute, _tasks(journal, layers, all_factors), scheduler):
                for names, rows in groups:
                    journal.add_results(names, rows)
                    done += len(rows)
                report("Assessing", done, todo)
            written = (
                _reports(journal, Path(reports), layers, salt, lambda done: report("Reports", done, total))
                if reports
                else None
            )
            results = _results(journal, source, planner, written, total, reused)
            if out:
                write_results(Path(out), results.header, results.rows(), results.numeric)
            yield results
            keep = journal.unfinished()
        if not keep:
            path.unlink()


def _settings(settings: dict[str, Any]) -> tuple[dict[str, Any], LayerChoice]:
    """Check everything that is not a row's own, so that a mistake in it stops the run at once."""
    wanted, layers = split_settings(settings)
    given = {name: value for name, value in wanted.items() if value is not None}
    design = read_design({"height": 1} | given)
    if design.code and design.code != "sans10160":  # whose edition may follow from each row's speed
        resolve(design)
    open_layers(layers).open_local()
    return design.model_dump(include=set(given)), layers.absolute()


def _count(sites: Sites, limit: int) -> int:
    total = sum(1 for _ in sites.rows)
    if not total:
        raise InputError("There are no sites under the header.")
    if total > limit:
        raise InputError(
            f"There are {total:,} rows, and the limit is {limit:,}. Split the file, or raise --max-rows on the command line."
        )
    return total


def _tasks(journal: Journal, layers: LayerChoice, all_factors: bool) -> Iterator[Task]:
    for (design, _), rows in groupby(journal.todo(), lambda row: row[:2]):
        while sites := [row[2:] for row in islice(rows, _TASK_SITES)]:
            yield Task(design, layers, sites, all_factors)


def _reports(
    journal: Journal, folder: Path, layers: LayerChoice, salt: str, progress: Callable[[int], None]
) -> Callable[[int], str]:
    """Write a PDF for each good row, and return a function from a row's number to its file name or failure."""
    for number, (cells, _, known, design) in enumerate(journal.rows(), 1):
        if known["status"] == "ok" and design:
            label = str(cells[0] or "") if cells else ""
            name = f"{number:05d}-{re.sub(r'[^0-9A-Za-z]+', '-', label)[:40]}".rstrip("-") + ".pdf"
            key = f"report {salt} {folder} {name} {hashlib.sha256(f'{design}{known}'.encode()).hexdigest()}"
            try:
                if not (journal.recall(key) and (folder / name).exists()):
                    wanted = json.loads(design) | {
                        "height": known["design_height_m"],
                        "orientation": known["design_orientation_deg"],
                    }
                    address = (
                        f"{known['matched_address']} (level: {known['match_level']})" if "match_level" in known else ""
                    )
                    result = assess(
                        known["site_lat"],
                        known["site_lon"],
                        job={"name": label, "address": address},
                        **wanted,
                        **layers.model_dump(),
                    )
                    write_report(result, folder / name)
                    journal.note(key, True)
            except SiteAssessError as error:
                name = f"failed: {error}"
            journal.note(f"report {number}", name)
        progress(number)
    return lambda number: journal.recall(f"report {number}")


def _results(
    journal: Journal, source: Sites, planner: Planner, reports: Callable[[int], str] | None, total: int, reused: int
) -> Results:
    computed = [name for names in journal.names().values() for name in names if name not in _LAST]
    added = list(dict.fromkeys([*_FIRST, *computed, *["report"] * bool(reports), *_LAST]))
    given = source.header + [""] * (planner.widest - len(source.header))
    kept = unique(given, [*added, "geometry"])
    notes = source.notes + [
        f"The input column {old!r} is kept as {new!r}."
        for old, new in zip(given, kept, strict=True)
        if old and old != new
    ]

    def rows() -> Iterator[tuple[list[Any], Any]]:
        results.failed = 0
        for number, (cells, wkb, known, _) in enumerate(journal.rows(), 1):
            known["schema"] = SCHEMA
            if known["status"] != "ok":
                results.failed += 1
                results.first_failure = results.first_failure or f"Row {number}: {known['message']}"
            else:
                known["report"] = reports and reports(number)
                if known.get("match_level", "address") not in ("address", "building"):
                    known["warnings"] = f"approximate-site {known['warnings']}".strip()
                    known["message"] = f"Assessed at a {known['match_level']} match, which is not the site itself."
            shape = (
                shapely.from_wkb(wkb)
                if wkb
                else shapely.Point(known["site_lon"], known["site_lat"])
                if "site_lat" in known
                else None
            )
            yield [*cells, *[None] * (len(kept) - len(cells)), *map(known.get, added)], shape

    numeric = {name for k, name in enumerate(kept) if k not in planner.text_columns} | (set(added) - _TEXT)
    results = Results(kept + added, rows, numeric, total, reused, notes)
    return results
