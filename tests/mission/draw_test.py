"""Tests `ltlpatch-mission draw` against geometry worked out here.

    draw_test.py PROGRAM [unittest's arguments]
"""
import math
import re
import sys
import unittest
from typing import Any, Callable
from xml.etree.ElementTree import Element

import commands_test
from commands_test import SVG, Case, ball, room

MAP_YAML = ("image: m.pgm\nresolution: 0.5\norigin: [10, 20, 0]\nnegate: 0\noccupied_thresh: 0.65\n"
            "free_thresh: 0.196\n")


def box(low: list[float], high: list[float]) -> dict[str, Any]:
    return {"box": {"min": low, "max": high}}


def painted(panel: Element, kind: str) -> Callable[[float, float], bool]:
    """Whether the cells of this class cover a point of the workspace."""
    left, bottom, right, top = map(float, panel.get("data-window").split())
    width, height = float(panel.get("width")), float(panel.get("height"))
    group = panel.find(SVG + "g[@shape-rendering]")
    a, _, _, d, e, f = map(float, group.get("transform")[7:-1].split())
    path = group.find(f"{SVG}path[@class='{kind}']")
    boxes, i, j = [], 0, 0
    for di, dj, w, h in re.findall(r"m(\S+) (\S+?)h(\d+)v(\d+)", "" if path is None else path.get("d")):
        i, j = i + int(di), j + int(dj)
        boxes.append((i, j, i + int(w), j + int(h)))

    def covers(x: float, y: float) -> bool:
        u = ((x - left) / (right - left) * width - e) / a
        v = ((top - y) / (top - bottom) * height - f) / d
        return any(i0 <= u < i1 and j0 <= v < j1 for i0, j0, i1, j1 in boxes)
    return covers


class Draw(Case):
    def draw(self, source: Any, *arguments: Any) -> list[Element]:
        file = self.file(source) if isinstance(source, dict) else source
        self.call(0, "draw", file, "--out", self.out / "scene.svg", *arguments)
        return self.picture("scene.svg").findall(f".//{SVG}svg")

    def test_the_free_space_is_what_the_clearance_leaves(self) -> None:
        triangle = {"polygon": [[0.2, 2], [1.2, 2], [0.2, 2.9]]}
        panel, = self.draw(room() | {"obstacles": room()["obstacles"] + [ball(0.4, 3, 2), triangle]})
        free, reached = painted(panel, "free"), painted(panel, "reached")
        self.assertFalse(free(0.45, 2.25))
        for x, y in ((1.35 + i / 15, 0.02 + j / 15) for i in range(40) for j in range(45)):
            gap = min(y, 4 - x, 3 - y, math.dist((x, y), (3, 2)) - 0.4,
                      math.hypot(max(1.8 - x, x - 2.2, 0), max(y - 1.6, 0)))
            if abs(gap - 0.1) > 0.005:
                self.assertEqual((free(x, y), reached(x, y)), (gap > 0.1,) * 2, (x, y))

    def test_a_closed_door_cuts_off_the_room_behind_it(self) -> None:
        scene = room() | {"obstacles": [box([1.8, 0], [2.2, 1.4]), box([1.8, 1.7], [2.2, 3])],
                          "formula": "not even a formula"}
        thin = room() | {"obstacles": [box([2.001, 0], [2.0011, 3])], "clearance": 0}
        for source, clearance, is_open in [(scene, 0.14, True), (scene, 0.151, False), (thin, 0, False)]:
            panel, = self.draw(source, "--clearance", clearance)
            self.assertTrue(painted(panel, "free")(3.3, 0.7) and painted(panel, "reached")(1, 2))
            self.assertEqual(painted(panel, "reached")(3.3, 0.7), is_open)

    def test_what_is_off_the_map_is_still_shown(self) -> None:
        panel, = self.draw(room() | {"regions": {"far": ball(0.5, 9, 1)}, "start": [1, -2]})
        _, bottom, right, _ = map(float, panel.get("data-window").split())
        self.assertTrue(bottom < -2 and right > 9.5)
        self.assertFalse(painted(panel, "reached")(1, 1))
        self.assertLessEqual({"far", "start (not free)"},
                             {text.text for text in self.picture("scene.svg").iter(SVG + "text")})

    def test_a_bare_map(self) -> None:
        (self.folder / "m.pgm").write_text("P2 4 3 255 0" + " 254" * 11)
        (self.folder / "m.yaml").write_text(MAP_YAML)
        panel, = self.draw(self.folder / "m.yaml", "--clearance", 0.1)
        self.assertEqual([round(float(side), 6) for side in panel.get("data-window").split()],
                         [10, 20, 12, 21.5])
        free = painted(panel, "free")
        self.assertEqual([free(10.25, 21.25), free(10.55, 21.25), free(10.65, 21.25), free(10.25, 20.25)],
                         [False, False, True, True])

    def test_a_closed_window_in_space(self) -> None:
        scene = {"model": {"type": "single_integrator", "input_min": [-1] * 3, "input_max": [1] * 3},
                 "workspace": {"min": [0] * 3, "max": [2] * 3}, "start": [0.4, 1, 0.4],
                 "obstacles": [box([0.9, 0, 0], [1.1, 2, 1.6])], "regions": {}, "formula": "true"}
        for clearance, is_open in [(0.15, True), (0.21, False)]:
            panels = self.draw(scene, "--clearance", clearance)
            self.assertEqual([painted(panels[i], "reached")(1.6, 1) for i in (0, 1, 3, 4)], [is_open] * 4)

    def test_bad_usage(self) -> None:
        scene, out = self.file(room()), self.out / "scene.svg"
        self.call(2, "draw", scene, "--out", self.out / "map.png", says=r"\.svg file")
        for clearance in ("-1", "nan", "inf"):
            self.call(2, "draw", scene, "--out", out, "--clearance", clearance, says="clearance")
        self.call(2, "draw", self.folder / "none.yaml", "--out", out, says="none.yaml: cannot be opened")
        self.assertFalse(self.out.exists())


if __name__ == "__main__":
    commands_test.PROGRAM = sys.argv.pop(1)
    unittest.main()
