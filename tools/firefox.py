"""Run the browser tests in Firefox, as Debian's package `firefox-esr` installs it.

python3 dev.py python tools/firefox.py [ARGUMENTS OF PYTEST]
"""

import os
import shutil
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
# Playwright drives Mozilla's own builds by WebDriver BiDi. Version 1.66 sends them
# `emulation.setMediaFeaturesOverride`, which Firefox 153 lacks.
PLAYWRIGHT = "playwright==1.58.*"


def main(*arguments: str) -> int:
    if not (firefox := shutil.which("firefox-esr") or shutil.which("firefox")):
        sys.exit("no Firefox is on the PATH; on Debian, install firefox-esr")
    subprocess.check_call([sys.executable, ROOT / "dev.py", "install", "test"])
    if not (folder := ROOT / "build" / "firefox").exists():
        pip = sys.executable, "-m", "pip", "install", "--quiet"
        subprocess.check_call([*pip, "--target", folder, PLAYWRIGHT])
    path = os.pathsep.join([str(folder), os.environ["PYTHONPATH"]])
    settings = os.environ | {"PYTHONPATH": path, "STRONGBRIDGE_BROWSER": firefox}
    tests = sorted(ROOT.glob("tests/page/test_*_in_browser.py"))
    pytest = sys.executable, "-m", "pytest", "-q"
    return subprocess.call([*pytest, *tests, *arguments], env=settings)


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
