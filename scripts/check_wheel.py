"""Install from a built wheel, then from a git URL, into a new environment, and use each away from the checkout."""

import json
import os
import subprocess
import sys
import tempfile
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
AUCKLAND = ROOT.parent / "shared" / "data" / "nz-auckland"
APP = """
from pathlib import Path
import siteassess
from streamlit.testing.v1 import AppTest

app = AppTest.from_file(str(Path(siteassess.__file__).parent / "ui/start/app.py"), default_timeout=120).run()
assert not app.exception, app.exception
assert any("m/s from NW" in item.proto.body for item in app.get("html"))
assert siteassess.files.GEODATA.joinpath("annexes", "sea.tif").is_file()
"""


def main() -> None:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        tools = folder / "env" / ("Scripts" if os.name == "nt" else "bin")
        settings = os.environ | {
            "SITEASSESS_OFFLINE": "1",
            "SITEASSESS_CACHE": str(folder / "cache"),
            "SITEASSESS_HOME": name,
        }

        def run(*command: object) -> str:
            done = subprocess.run(list(map(str, command)), cwd=folder, env=settings, capture_output=True, text=True)
            if done.returncode:
                sys.exit(f"{command} failed:\n{done.stdout}\n{done.stderr}")
            return done.stdout

        for environment in ("builder", "env"):
            venv.create(folder / environment, with_pip=True)
        builder = folder / "builder" / tools.name
        run(builder / "pip", "install", "build")
        run(builder / "python", "-m", "build", "--outdir", folder, ROOT)
        run(tools / "pip", "install", "--prefer-binary", "--no-compile", next(folder.glob("*.whl")))
        result = json.loads(
            run(tools / "siteassess", "assess", "--sample", "--format=json", "--report=r.pdf", "--job=東京")
        )
        assert result["region"]["name"] == "NZ2" and result["directions"][7]["factors"]["M_lee"] > 1
        assert (folder / "r.pdf").read_bytes().startswith(b"%PDF")
        if AUCKLAND.is_dir():
            layers = [f"--{role}={AUCKLAND}" for role in ("dem", "landcover", "buildings")]
            result = json.loads(
                run(tools / "siteassess", "assess", "--at=-36.852,174.765", "--height=8", *layers, "--format=json")
            )
            assert result["region"]["name"] == "NZ1" and len(result["sources"]) == 5 and not result["made_up"]
        run(tools / "python", "-c", APP)
        run(tools / "pip", "install", "--force-reinstall", "--no-deps", f"git+{ROOT.as_uri()}")
        assert run(tools / "siteassess", "region", "--address=Darwin", "--accept-approximate").startswith("C at Darwin")
    print("The wheel and the git URL install and work.")


if __name__ == "__main__":
    main()
