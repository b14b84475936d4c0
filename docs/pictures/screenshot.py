"""Make `docs/town.png`, the picture of `explore`. It needs Chromium.

Run it with `python3 dev.py python docs/pictures/screenshot.py`.
"""

import json
import sys
from pathlib import Path
from urllib.parse import quote

ROOT = Path(__file__).parents[2]
QUESTION = "--from", "amenity=fire_station", "--weights", "building=*"
FLOOD = [[9.3128, 47.3990], [9.3138, 47.4011], [9.3162, 47.4014], [9.3188, 47.3994]]
STEPS = [["link", "4", "20"], ["area", FLOOD]]


def main() -> None:
    sys.path.insert(0, str(ROOT))
    from tests.support.browser import launched, settle
    from tests.support.pages import explorer_of, serving

    explorer = explorer_of(ROOT / "examples" / "millford.osm", *QUESTION)
    with serving(explorer) as address, launched() as browser:
        page = browser.new_page(viewport={"width": 1480, "height": 860})
        page.goto(f"{address}#steps={quote(json.dumps(STEPS))}")
        settle(page).screenshot(path=ROOT / "docs" / "town.png")


if __name__ == "__main__":
    main()
