"""The built wheel carries its terms and rates, and needs nothing from the checkout."""

import json
import os
import subprocess
import sys
import sysconfig

from infra.local import ROOT
from infra.local.examples import PRICE_REQUEST
from yakkan.pricing.use_cases import price
from yakkan.rates.files.folder import Folder


def test_the_command_prices_from_a_wheel_outside_the_checkout(tmp_path):
    subprocess.run(
        [sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", tmp_path], cwd=ROOT, check=True
    )
    [wheel] = tmp_path.glob("*.whl")
    site = tmp_path / "site"
    install = [
        "pip",
        "install",
        "--isolated",
        "--no-index",
        "--no-deps",
        "--no-compile",
        "--target",
        site,
        wheel,
    ]
    subprocess.run([sys.executable, "-m", *install], check=True)

    # -S skips the .pth file that points at the checkout; the dependencies come by PYTHONPATH.
    done = subprocess.run(
        [sys.executable, "-S", site / "bin/yakkan", "price", "--json", "-"],
        input=PRICE_REQUEST,
        cwd=tmp_path,
        env={"PYTHONPATH": os.pathsep.join([str(site), sysconfig.get_path("purelib")])},
        capture_output=True,
        encoding="utf-8",
    )
    assert (done.returncode, done.stderr) == (0, "")
    bundled = Folder.bundled()
    assert json.loads(done.stdout) == price(json.loads(PRICE_REQUEST), bundled, bundled).document()
