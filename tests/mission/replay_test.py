"""Tests replay.html in headless Chromium, against trajectory.csv and report.json.

    replay_test.py PROGRAM CHROMIUM [unittest's arguments]

A copy of the page gets a script that works the controls as a user would, and writes down what the
page then shows.
"""
import html
import json
import math
import re
import subprocess
import sys
import unittest
from typing import Any

import commands_test
from commands_test import Case, ball, room

PROBE = """
<script>
const one = (selector) => document.querySelector(selector);
const all = (selector) => [...document.querySelectorAll(selector)];
function look(time) {
  one("#slider").value = time;
  one("#slider").dispatchEvent(new Event("input"));
  const views = all("#picture [data-axes]").map((panel) => {
    const robot = panel.querySelector(".robot").transform.baseVal[0].matrix;
    return {
      at: [robot.e / panel.getAttribute("width"), 1 - robot.f / panel.getAttribute("height")],
      clearance: panel.querySelector(".clearance").rx.baseVal.value / panel.getAttribute("width"),
      degrees: panel.querySelector(".nose")?.transform.baseVal[0].angle,
      in_patch: panel.querySelector(".active-patch").isPointInFill(new DOMPoint(robot.e, robot.f)),
    };
  });
  return {
    views,
    visits: all("#visits li").filter((item) => item.offsetParent).map((item) => item.textContent),
    inputs: all("#inputs span:first-child").map((span) => span.textContent),
    status: one("#status").textContent,
    timing: one("#timing").textContent,
  };
}
const sleep = (milliseconds) => new Promise((wake) => setTimeout(wake, milliseconds));
(async () => {
  const seen = { looks: TIMES.map(look), formula: one("#formula").textContent, clock: [] };
  look(0);
  for (const press of [1, 2]) {
    one("#play").click();
    await sleep(500);
    seen.clock.push(one("#slider").valueAsNumber);
  }
  seen.foreign = all("img, b, i, [src], [href]").length + all("script").length - 3;
  document.body.textContent = JSON.stringify(seen);
})();
</script>
"""


class Replay(Case):
    def play(self, rows: list[dict[str, str]]) -> dict[str, Any]:
        page = self.folder / "probed.html"
        probe = PROBE.replace("TIMES", json.dumps([float(row["time"]) for row in rows]))
        page.write_text((self.out / "replay.html").read_text("utf-8") + probe, "utf-8")
        done = subprocess.run(
            [CHROMIUM, "--headless", "--no-sandbox", "--disable-gpu", "--virtual-time-budget=3000",
             "--disable-background-networking", "--host-resolver-rules=MAP * ~NOTFOUND",
             f"--user-data-dir={self.folder / 'profile'}", "--dump-dom", page.as_uri()],
            capture_output=True, encoding="utf-8", timeout=120)
        body = re.search(r"<body>(\{.*\})</body>", done.stdout, re.DOTALL)
        self.assertIsNotNone(body, done.stderr)
        return json.loads(html.unescape(body[1]))

    def test_it_shows_the_run_and_names_stay_text(self) -> None:
        names = ["</script><img src=x>", "<b>{{script}}&amp;<!--"]
        formula = f'F("{names[0]}" & FG "{names[1]}")'
        self.run_scene(room() | {
            "model": {"type": "omnidirectional", "input_min": [-1] * 3, "input_max": [1] * 3},
            "regions": {names[0]: ball(0.3, 2, 2.4), names[1]: ball(0.3, 3.3, 0.7)},
            "formula": formula, "start": [0.7, 0.7, 1]})
        every_row = self.rows()
        rows = every_row[::len(every_row) // 8] + every_row[-1:]
        seen = self.play(rows)
        self.assertEqual((seen["formula"], seen["foreign"]), (formula, 0))
        for row, look in zip(rows, seen["looks"], strict=True):
            view, = look["views"]
            self.assertLess(math.dist(view["at"], (float(row["x"]) / 4, float(row["y"]) / 3)), 1e-3)
            self.assertAlmostEqual(view["clearance"], 0.1 / 4, 3)
            self.assertAlmostEqual(math.cos(math.radians(view["degrees"]) + float(row["heading"])), 1, 4)
            so_far = every_row[:every_row.index(row) + 1]
            self.assertEqual(look["visits"],
                             [name for name in names if any(r["in_" + name] == "1" for r in so_far)])
            self.assertIn(f"{row['status']} in leg {row['leg']}", look["status"])
            for text in look["inputs"]:
                name, value = text.split(" = ")
                self.assertAlmostEqual(float(value), float(row[name]), delta=0.006)
        self.assertEqual((seen["looks"][-1]["visits"], len(seen["looks"][0]["inputs"])), (names, 3))
        report = json.loads((self.out / "report.json").read_text())
        figures = [float(n) for n in re.findall(r"([\d.]+) s\b", seen["looks"][-1]["timing"])]
        self.assertAlmostEqual(figures[0], report["mission_time"], delta=0.06)
        played, paused = seen["clock"]
        self.assertAlmostEqual(played, 0.5, delta=0.05)
        self.assertEqual(paused, played)

    def test_a_spatial_run_has_its_projections(self) -> None:
        self.run_scene({
            "model": {"type": "single_integrator", "input_min": [-1] * 3, "input_max": [1] * 3},
            "workspace": {"min": [0] * 3, "max": [2] * 3}, "obstacles": [ball(0.3, 1, 1, 1)],
            "regions": {"goal": ball(0.3, 1.6, 1.5, 1.4)}, "formula": "FG goal", "start": [0.3, 0.4, 0.5]})
        rows = self.rows()[::20]
        for row, look in zip(rows, self.play(rows)["looks"], strict=True):
            for view, axes in zip(look["views"], ["xy", "xz", "yz"] * 2, strict=True):
                self.assertLess(math.dist(view["at"], [float(row[axis]) / 2 for axis in axes]), 1e-3)


if __name__ == "__main__":
    commands_test.PROGRAM, CHROMIUM = sys.argv.pop(1), sys.argv.pop(1)
    unittest.main()
