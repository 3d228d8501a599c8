"""How smoothly the .html output pans."""

import tempfile
from collections.abc import Iterator
from pathlib import Path

from bench.browser import headless_chromium
from bench.harness import markdown, quoin, table
from bench.instances import write_local_circuit

FRAMES_A_SECOND = """
const [zoom, done] = arguments;
select(0);
const start = performance.now();
(function pan(frames) {
  if (frames === 120) return done(1000 * frames / (performance.now() - start));
  moveCamera(camera.x + 0.3, camera.y, zoom);
  requestAnimationFrame(() => pan(frames + 1));
})(0);
"""


@table
def viewer() -> str:
    def rows(folder: str) -> Iterator[list[object]]:
        with headless_chromium() as browser:
            for count in (300, 3000, 10_000):
                circuit = write_local_circuit(Path(folder, "made.block"), count)
                page = Path(folder, f"{count}.html")
                quoin("place", circuit, "--objective", "area", "--time", 1, "-o", page)
                browser.get(page.as_uri())
                rates = (browser.execute_async_script(FRAMES_A_SECOND, zoom) for zoom in (1, 4))
                yield [
                    f"{count:,}",
                    f"{page.stat().st_size / 2**20:.1f}",
                    *(f"{rate:.0f}" for rate in rates),
                ]

    header = ["Blocks", "File, MB", "Frames a second, whole", "Zoomed in 4 times"]
    with tempfile.TemporaryDirectory() as folder:
        return markdown(header, rows(folder))
