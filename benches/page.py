"""Times the buyers' page in headless Chromium, on a stored map.

`page.py URL BIDS` ranks the file on the first stored map, and drags its plan. It prints the
milliseconds until the plan is painted, and the median and the longest frame of the drag.
"""

import shutil
import statistics
import sys
import time

from playwright.sync_api import sync_playwright

NEXT_FRAME = "new Promise(done => requestAnimationFrame(() => setTimeout(done)))"
# An arrow key in every frame moves the map as a drag does.
TIME_FRAMES = """async map => {
    const frames = [];
    let last = await new Promise(requestAnimationFrame);
    for (let step = 0; step < 60; step++) {
        const key = step % 8 < 4 ? "ArrowLeft" : "ArrowRight";
        map.dispatchEvent(new KeyboardEvent("keydown", { key }));
        const now = await new Promise(requestAnimationFrame);
        frames.push(now - last);
        last = now;
    }
    return frames;
}"""


def main() -> None:
    url, bids = sys.argv[1:]
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        page = browser.new_page(viewport={"width": 1280, "height": 900})
        page.goto(url, wait_until="networkidle")
        page.locator("#stored-map").select_option(index=1)
        page.locator("#bids").set_input_files(bids)

        started = time.perf_counter()
        page.get_by_role("button", name="Find the award").click()
        page.locator("#plan-svg:enabled").wait_for()
        page.evaluate(NEXT_FRAME)
        print("plan", 1000 * (time.perf_counter() - started))

        page.locator("#curve-picture").wait_for()
        page.locator("#map").scroll_into_view_if_needed()
        frames: list[float] = page.locator("#map").evaluate(TIME_FRAMES)
        print("frame", statistics.median(frames))
        print("longest_frame", max(frames))


if __name__ == "__main__":
    main()
