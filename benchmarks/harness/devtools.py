"""The heap analysis of Chrome's DevTools, and snapshots to give it. Both need Node."""

import shutil
import subprocess
from functools import cache
from pathlib import Path

from benchmarks.harness.graphs import data_file
from benchmarks.harness.measure import SkippedError

HERE = Path(__file__).parent
BUILD = HERE.parents[1] / "build" / "devtools"
PACKAGES = ["chrome-devtools-frontend@1.0.1705227", "esbuild@0.28"]
# DevTools' own build writes this file, and Node 20 lacks that function.
LOCALES = """export const LOCALES = ["en-US"], BUNDLED_LOCALES = LOCALES;
export const DEFAULT_LOCALE = "en-US";
export const REMOTE_FETCH_PATTERN = "", LOCAL_FETCH_PATTERN = "";
"""
POLYFILL = """Promise.withResolvers ??= () => {
  const parts = {};
  parts.promise = new Promise((resolve, reject) => {
    Object.assign(parts, { resolve, reject });
  });
  return parts;
};"""


def _run(program, *arguments):
    if not shutil.which(program):
        raise SkippedError(f"{program} is missing; install Node.js")
    BUILD.mkdir(parents=True, exist_ok=True)
    subprocess.run([program, *arguments], cwd=BUILD, check=True, capture_output=True)


@cache
def command():
    """Return the command that loads a snapshot; see devtools_driver.mjs."""
    if not (BUILD / "node_modules").exists():
        _run("npm", "install", "--prefix", ".", "--ignore-scripts", *PACKAGES)
    i18n = BUILD / "node_modules/chrome-devtools-frontend/front_end/core/i18n"
    (i18n / "locales.js").write_text(LOCALES)
    source = shutil.copy(HERE / "devtools_driver.mjs", BUILD)
    options = ["--bundle", "--platform=node", "--format=esm", f"--banner:js={POLYFILL}"]
    _run("npx", "--no", "--", "esbuild", source, *options, "--outfile=driver.mjs")
    return ["node", BUILD / "driver.mjs"]


def snapshot(sessions):
    """Return a snapshot of leak.js, after it has leaked so many sessions."""
    path = BUILD / f"{sessions}-after.heapsnapshot"
    if not path.exists():
        _run("node", data_file("leak"), str(sessions), str(sessions))
    return path
