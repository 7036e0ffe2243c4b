"""Time a first site from open data, and its repeat, against loopback stand-ins for the providers.

python -m benchmarks.first_site [FOLDER]

Each service is its own HTTPS server. A reply takes 250 ms, and a new connection twice that again. The generated files
take some minutes to make, and are kept in FOLDER if one is given.
"""

import json
import os
import ssl
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import trustme

from benchmarks import stand_ins
from siteassess.settings import URLS
from tests import providers
from tests.server import Services

ROUND_TRIP, SLOW_LINE = 0.25, 50e6 / 8  # s; bytes a second
RUNS = 5
RELEASE = "2026-09-23.1"
SITES = {  # position, the DEM's files, whether Mapterhorn is fine there, and the options
    "Wellington": ((-41.2961, 174.7942), stand_ins.linz, True, []),
    "Sydney": ((-33.87, 151.21), None, True, []),
    "Denver": ((39.74, -104.99), stand_ins.usgs, True, ["--basic-speed=48"]),
    "Munich": ((48.137, 11.575), None, True, ["--basic-speed=25"]),
    "Sheffield": ((53.383, -1.466), None, True, []),
    "Johannesburg": ((-26.2, 28.04), stand_ins.copernicus, False, ["--basic-speed=40"]),
}


def make_files(folder: Path, site: tuple[float, float], dem) -> None:
    if not (folder / "buildings.parquet").exists():
        for make in filter(None, (dem, stand_ins.worldcover)):
            make(folder, site)
        (folder / "buildings.parquet").write_bytes(stand_ins.overture(site))


def serve(folder: Path, site: tuple[float, float], fine: bool, authority: trustme.CA) -> dict[str, Services]:
    tls = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    authority.issue_cert("127.0.0.1").configure_cert(tls)
    servers = {service: Services(tls=tls) for service in URLS}
    for path in folder.glob("*/**/*.tif*"):
        relative = path.relative_to(folder)
        servers[relative.parts[0]].files[f"/{relative.as_posix()}"] = path.read_bytes()
    tiles = providers.mapterhorn(site, stand_ins.ground, lambda *_: fine)
    servers["mapterhorn"].makers["/mapterhorn/"] = tiles
    bucket = servers["overture_bucket"]
    (path,) = providers.publish(bucket, RELEASE, (folder / "buildings.parquet").read_bytes())
    servers["overture"].files = {
        "/overture/catalog.json": bucket.files["/overture/catalog.json"],
        f"/overture/{RELEASE}/collections.parquet": stand_ins.overture_index(bucket.base + path, site),
    }
    return servers


def timed(command: list[str], settings: dict[str, str], servers: dict[str, Services]) -> tuple[float, int, int, float]:
    """Seconds, requests, connections and MB of one whole command."""
    for server in servers.values():
        server.log.clear()
        server.connections.clear()
        server.sent = 0
    start = time.perf_counter()
    done = subprocess.run(command, env=os.environ | settings, capture_output=True, text=True)
    seconds = time.perf_counter() - start
    if done.returncode or any(each["code"].startswith("source-") for each in json.loads(done.stdout)["warnings"]):
        raise SystemExit(f"A source failed: {done.stderr or json.loads(done.stdout)['warnings']}")
    each = servers.values()
    return (
        seconds,
        sum(len(s.log) for s in each),
        sum(len(s.connections) for s in each),
        sum(s.sent for s in each) / 1e6,
    )


def measure(name: str, files: Path, scratch: Path) -> str:
    site, dem, fine, options = SITES[name]
    make_files(files / name, site, dem)
    authority = trustme.CA()
    authority.cert_pem.write_to_path(scratch / "root.pem")
    servers = serve(files / name, site, fine, authority)
    settings = {f"SITEASSESS_URL_{service.upper()}": f"{s.base}/{service}" for service, s in servers.items()}
    settings |= {"REQUESTS_CA_BUNDLE": str(scratch / "root.pem"), "NO_PROXY": "127.0.0.1", "SITEASSESS_OFFLINE": "0"}
    command = [sys.executable, "-m", "siteassess", "assess", f"--at={site[0]},{site[1]}", "--height=8", "--format=json"]

    def run(cache: str) -> tuple[float, int, int, float]:
        return timed([*command, *options], settings | {"SITEASSESS_CACHE": str(scratch / name / cache)}, servers)

    run("warm-up")  # so that the servers have made their tiles
    for server in servers.values():
        server.delay = ROUND_TRIP
    firsts = [run(str(k)) for k in range(RUNS)]
    repeats = [run(str(k)) for k in range(RUNS)]
    for server in servers.values():
        server.bytes_per_second, server.line = SLOW_LINE, servers["linz"].line
    slow = run("slow")[0]
    for server in servers.values():
        server.stop()
    first, repeat = (statistics.median(each[0] for each in runs) for runs in (firsts, repeats))
    _, requests, connections, size = firsts[0]
    asked_again = max(each[1] for each in repeats)
    cells = name, f"{first:.1f}", requests, connections, f"{size:.0f}", f"{slow:.1f}", f"{repeat:.1f}", asked_again
    return f"| {' | '.join(map(str, cells))} |"


def main() -> None:
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)  # an installation keeps its bytecode
    print("| Site | First, s | Requests | Connections | MB | At 50 Mbit/s, s | Repeat, s | Its requests |")
    print("|---|--:|--:|--:|--:|--:|--:|--:|")
    with tempfile.TemporaryDirectory() as scratch:
        files = Path(sys.argv[1]) if len(sys.argv) > 1 else Path(scratch) / "files"
        for name in SITES:
            print(measure(name, files, Path(scratch)), flush=True)
    sample = [sys.executable, "-m", "siteassess", "assess", "--sample", "--format=json"]
    print(f"\nThe sample district takes {statistics.median(timed(sample, {}, {})[0] for _ in range(RUNS)):.1f} s.")


if __name__ == "__main__":
    main()
