"""Tests ltlpatch-mission as a user runs it.

    commands_test.py PROGRAM [unittest's arguments]

The files in version_1/ and version_2/ are never made again: every later release must open them.
"""
import csv
import json
import math
import os
import pty
import re
import resource
import signal
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path
from xml.etree import ElementTree

KEPT = Path(__file__).resolve().parent / "version_1"
SCENE = json.loads((KEPT / "scene.json").read_text())
OUTPUTS = ["inputs.svg", "plan.json", "plan.svg", "replay.html", "report.json", "trajectory.csv"]
SVG = "{http://www.w3.org/2000/svg}"


def ball(radius, *center):
    return {"ball": {"center": center, "radius": radius}}


def room(unit=1, origin=0):
    """A wall between two regions, in a room of 4 by 3 units."""
    def at(x, y):
        return [origin + unit * x, origin + unit * y]
    return {"model": {"type": "single_integrator", "input_min": [-unit] * 2, "input_max": [unit] * 2},
            "workspace": {"min": at(0, 0), "max": at(4, 3)}, "clearance": 0.1 * unit,
            "obstacles": [{"box": {"min": at(1.8, 0), "max": at(2.2, 1.6)}}],
            "regions": {"goal": ball(0.3 * unit, *at(3.3, 0.7))},
            "formula": "FG goal", "start": at(0.7, 0.7)}


def polygons(element):
    """The points of each path in an element."""
    for path in element.iter(SVG + "path"):
        numbers = [float(n) for n in re.findall(r"-?[\d.]+", path.get("d"))]
        yield list(zip(numbers[::2], numbers[1::2]))


def encloses(polygon, x, y):
    edges = zip(polygon, polygon[1:] + polygon[:1])
    return sum((b < y) != (d < y) and x < a + (y - b) / (d - b) * (c - a)
               for (a, b), (c, d) in edges) % 2 == 1


class Case(unittest.TestCase):
    def setUp(self):
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.folder = Path(folder.name)
        self.out = self.folder / "out"

    def file(self, content):
        path = self.folder / "given.json"
        path.write_text(content if isinstance(content, str) else json.dumps(content))
        return path

    def call(self, status, *arguments, says="", **options):
        done = subprocess.run([PROGRAM, *map(str, arguments)], capture_output=True, **options)
        self.assertEqual(done.returncode, status, done.stderr)
        self.assertRegex(done.stderr.decode(), says or "^$")
        return done.stdout.decode()

    def run_scene(self, scene, *arguments):
        return self.call(0, "run", self.file(scene), "--out", self.out, *arguments)

    def picture(self, name="plan.svg"):
        return ElementTree.parse(self.out / name).getroot()

    def rows(self):
        with open(self.out / "trajectory.csv", newline="", encoding="utf-8") as table:
            return list(csv.DictReader(table))


class Commands(Case):
    def test_version_1_files_still_open(self):
        self.call(0, "plan", KEPT / "scene.json", "--out", self.out)
        self.assertEqual(os.listdir(self.out), ["plan.json"])
        self.assertIn("Proved: GF dock & GF shelf", self.call(0, "check", KEPT / "plan.json"))
        self.assertIn("Proved: FG calm", self.call(0, "check", KEPT / "spacecraft_plan.json"))
        self.assertIn("resumes a mission", self.call(0, "check", KEPT / "replanned.json"))

    def test_version_2_files_still_open(self):
        kept = KEPT.with_name("version_2")
        self.call(0, "plan", kept / "scene.json", "--out", self.out)
        self.assertEqual(json.loads((self.out / "plan.json").read_text())["scene"],
                         json.loads((kept / "differential_drive.plan.json").read_text())["scene"])
        plans = sorted(kept.glob("*.plan.json"))
        self.assertEqual(len(plans), 4)
        for plan in plans:
            self.assertRegex(self.call(0, "check", plan), r"progress +That loop .* within [\d.]+ s")

    def test_the_keys_of_a_real_robot_are_read_strictly(self):
        for change, says in [({"input_rate": [1, 0]}, r"input_rate\[1\]: must be positive"),
                             ({"noise": [0.1]}, "noise: must have 2 numbers"),
                             ({"delay": -1}, "delay: must not be negative"),
                             ({"deadline": 0}, "deadline: must be positive"),
                             ({"brakes": 1}, "brakes: must be true or false"),
                             ({"stops": {"gaol": {}}}, 'did you mean "goal"'),
                             ({"stops": {"goal": {"tolerance": 1}}}, "stops.goal.tolerance"),
                             ({"stops": {"goal": {"heading": 1}}}, "the model has none")]:
            self.call(2, "plan", self.file(room() | change), "--out", self.out, says=says)

    def test_a_word_with_an_empty_letter_is_refused_in_a_plan_too(self):
        plan = json.loads((KEPT / "plan.json").read_text())
        plan["scene"]["word"] = {"cycle": ["dock", [], "shelf"]}
        self.call(2, "check", self.file(plan), says="at least one region")

    def test_a_plans_scene_is_a_scene_and_gives_the_same_plan(self):
        self.call(0, "plan", KEPT / "scene.json", "--out", self.out)
        first = (self.out / "plan.json").read_text()
        self.call(0, "plan", self.file(json.loads(first)["scene"]), "--out", self.out)
        self.assertEqual((self.out / "plan.json").read_text(), first)

    def test_bad_usage(self):
        scene = KEPT / "scene.json"
        self.call(2, says="Usage")
        self.call(2, "fly", says="fly")
        self.call(2, "plan", scene, says="--out")
        self.call(2, "plan", scene, "--out", "", says="--out")
        self.call(2, "run", scene, "--out", self.out, "--starts", "-1", says="--starts")
        for budget in ("-1", "nan", "soon"):
            self.call(2, "plan", scene, "--out", self.out, "--time-budget", budget, says="budget")
        self.call(2, "check", scene, says="a scene, not a plan")
        self.call(2, "plan", KEPT / "plan.json", "--out", self.out, says="a plan, not a scene")
        self.call(2, "control", self.folder / "none.json", says="none.json: cannot be opened")
        self.assertFalse(self.out.exists())
        self.assertIn("control", self.call(0, "--help"))

    def test_a_failure_has_its_status_and_harms_no_file(self):
        self.run_scene(room())
        before = {name: (self.out / name).read_bytes() for name in OUTPUTS}
        for status, change, says in [(1, {"formula": "F goal & G !goal"}, "unsatisfiable"),
                                     (2, {"formula": "F gaol"}, "formula: column 3"),
                                     (2, {"clearence": 1}, "clearence")]:
            self.call(status, "run", self.file(room() | change), "--out", self.out, says=says)
        self.call(1, "run", self.file(room()), "--out", self.out, "--time-budget", 0, says="budget")
        self.call(2, "run", self.file(SCENE), "--out", self.out, says="cannot be written",
                  preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (20_000, 20_000)))
        self.assertEqual({p.name: p.read_bytes() for p in self.out.iterdir()}, before)

    def test_a_scene_is_never_overwritten(self):
        scene = self.file(room()).rename(self.folder / "plan.json")
        self.call(2, "plan", scene, "--out", self.folder, says="would be overwritten")
        self.assertEqual(scene.read_text(), json.dumps(room()))

    def test_export_writes_a_header_but_never_over_its_plan(self):
        self.call(0, "plan", self.file(room()), "--out", self.out)
        plan, header = self.out / "plan.json", self.out / "errand.hpp"
        self.call(0, "export", plan, "--out", header, "--name", "errand")
        self.assertIn("namespace ltlpatch_plans::errand", header.read_text())
        before = plan.read_bytes()
        self.call(2, "export", plan, "--out", plan, says="would be overwritten")
        self.assertEqual(plan.read_bytes(), before)

    def test_check_names_the_condition_and_the_place(self):
        plan = json.loads((KEPT / "plan.json").read_text())
        plan["scene"]["obstacles"].append(ball(0.01, 0.75, 0.75))
        self.call(1, "check", self.file(plan), says=r"leg 0, patch \d+ at .*clearance")
        self.call(1, "control", self.file(plan), says="clearance", input=b"0.7 0.7\n")
        del plan["links"][0]["next"]
        self.call(2, "check", self.file(plan), says=r'links\[0\]: the key "next" is missing')

    def test_a_maps_warnings_are_shown_and_its_cells_are_carried(self):
        (self.folder / "m.pgm").write_text("P2 4 3 255 205" + " 254" * 11)
        (self.folder / "m.yaml").write_text(
            "image: m.pgm\nresolution: 1\norigin: [0, 0, 0]\nnegate: 0\noccupied_thresh: 0.65\n"
            "free_thresh: 0.25\n")
        self.call(0, "plan", self.file(room() | {"map": "m.yaml"}), "--out", self.out,
                  says="warning: .*grey 205")
        (self.folder / "m.pgm").unlink()
        self.call(0, "check", self.out / "plan.json")

    def test_a_terminal_sees_progress_and_ctrl_c_leaves_nothing(self):
        screen, terminal = pty.openpty()
        slow = self.file(room() | {"control_period": 1e-5})
        with subprocess.Popen([PROGRAM, "run", slow, "--out", self.out, "--starts", "1000"],
                              stderr=terminal,
                              preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)) as run:
            self.assertIn(b"planning", os.read(screen, 4096))
            run.send_signal(signal.SIGINT)
            self.assertEqual(run.wait(), 1)
        self.assertIn(b"cancelled", os.read(screen, 4096))
        os.close(screen)
        os.close(terminal)
        self.assertFalse(self.out.exists())


class Control(Case):
    def replies(self, text):
        return self.call(0, "control", KEPT / "plan.json", input=text).splitlines()

    def test_a_state_may_be_written_in_many_ways(self):
        replies = self.replies(b"\xef\xbb\xbf0.7 0.7\n0.7 0.7\r\n \t+.7\t 7e-1 \n reset \r\n0.7 0.7")
        self.assertRegex(replies[0], r"^running 0 \S+ \S+$")
        self.assertEqual(replies, [replies[0]] * 3 + ["ok", replies[0]])

    def test_a_stop_is_named_and_released(self):
        scene = room() | {"formula": "F goal & F far", "stops": {"goal": {}}, "start": [3.3, 0.7]}
        scene["regions"]["far"] = ball(0.3, 0.7, 0.7)
        self.call(0, "plan", self.file(scene), "--out", self.out)
        lines = b"where\nrelease\n" + b"3.3 0.7\n" * 3 + b"where\nrelease\n3.3 0.7\nwhere\n"
        replies = self.call(0, "control", self.out / "plan.json", input=lines).splitlines()
        self.assertEqual([reply.split()[0] for reply in replies[:2] + replies[4:]],
                         ["-", "ok", "waiting", "goal", "ok", "running", "-"])

    def test_each_junk_line_gets_one_reply(self):
        junk = [b"", b"\r", b"0.7", b"0.7 0.7 0", b"0.7,0.7", b"0,7 0,7", b"0.7 0.7x", b"nan 0",
                b"0 inf", b"1e999 0", b"0.7 0.7\0", b"\xff\xfe", b"reset now", b"1" * 5_000_000,
                b"0.7 0.7" + b" " * 100_000 + b"1"]
        self.assertEqual(self.replies(b"\n".join(junk + [b"9 9\n"])),
                         ["invalid 0 0 0"] * len(junk) + ["outside 0 0 0"])

    def test_it_drives_a_plant_over_a_pipe(self):
        with subprocess.Popen([PROGRAM, "control", KEPT / "plan.json"], text=True,
                              stdin=subprocess.PIPE, stdout=subprocess.PIPE) as control:
            x, y, visits = 0.7, 0.7, ["dock"]
            for _ in range(5000):
                print(x, y, file=control.stdin, flush=True)
                status, laps, u, v = control.stdout.readline().split()
                self.assertEqual(status, "running")
                if laps == "2":
                    break
                x, y = x + 0.05 * float(u), y + 0.05 * float(v)
                name = ("dock" if math.dist((x, y), (0.7, 0.7)) <= 0.35 else
                        "shelf" if 3 <= x <= 3.6 and 0.4 <= y <= 1 else visits[-1])
                visits += [name] if name != visits[-1] else []
        self.assertEqual((laps, visits[:4]), ("2", ["dock", "shelf"] * 2))


class Run(Case):
    def test_the_report_agrees_with_the_trajectory(self):
        printed = self.run_scene(room(), "--starts", 3)
        self.assertEqual(sorted(os.listdir(self.out)), OUTPUTS)
        for words in ("Proved: FG goal", "trusted", "3 of 3", str(self.out / "plan.svg")):
            self.assertIn(words, printed)
        report, rows = json.loads((self.out / "report.json").read_text()), self.rows()
        moving = [row for row in rows if row["status"] == "running"]
        self.assertAlmostEqual(report["mission_time"], 0.02 * len(moving))
        self.assertAlmostEqual(report["energy"],
                               sum(0.02 * (float(r["vx"])**2 + float(r["vy"])**2) for r in moving))
        places = [(float(row["x"]), float(row["y"])) for row in rows]
        gaps = [min(x, y, 4 - x, 3 - y, math.hypot(max(1.8 - x, x - 2.2, 0), max(y - 1.6, 0)))
                for x, y in places]
        self.assertAlmostEqual(report["least_clearance"], min(gaps), delta=0.005)
        self.assertEqual([row["in_goal"] == "1" for row in rows],
                         [math.dist(place, (3.3, 0.7)) <= 0.3 for place in places])
        self.assertEqual(report["word"], {"prefix": [], "cycle": [["goal"]]})
        self.assertEqual([run["completed"] for run in report["other_starts"]], [True] * 3)

    def test_the_drawn_winning_set_is_the_controllers_in_any_units(self):
        for unit, origin in [(1, 0), (0.001, 0), (1000, 0), (1, 5_000_000)]:
            self.run_scene(room(unit, origin))
            panel = self.picture().find(f".//{SVG}svg")
            scale = float(panel.get("width")) / 4
            drawn = list(polygons(panel.find(f"{SVG}g[@class='winning']")))
            grid = [(0.013 + i / 10, 0.017 + j / 10) for i in range(40) for j in range(30)]
            lines = "".join(f"reset\n{origin + unit * x} {origin + unit * y}\n" for x, y in grid)
            replies = self.call(0, "control", self.out / "plan.json", input=lines.encode())
            wins = [not reply.startswith("outside") for reply in replies.splitlines()[1::2]]
            shown = [any(encloses(p, scale * x, scale * (3 - y)) for p in drawn) for x, y in grid]
            self.assertTrue(100 < sum(wins) < 1100)
            self.assertLessEqual(sum(a != b for a, b in zip(wins, shown)), 3)
            ticks = {text.text: float(text.get("x")) for text in self.picture().iter(SVG + "text")
                     if text.get("text-anchor") == "middle" and text.text[0].isdigit()}
            self.assertGreaterEqual(len(ticks), 3)
            for label, x in ticks.items():
                self.assertAlmostEqual((float(label) - origin) / unit * scale, x, delta=0.1)

    def test_a_long_replay_is_thinned_but_keeps_each_change(self):
        self.run_scene(room() | {"control_period": 0.0002})
        data = re.search(r'application/json">(.*?)</script>', (self.out / "replay.html").read_text(),
                         re.DOTALL)
        times = [frame["time"] for frame in json.loads(data[1])["run"]["frames"]]
        rows = self.rows()
        changes = [float(row["time"]) for before, row in zip(rows, rows[1:])
                   if any(before[key] != row[key] for key in ("status", "in_goal"))]
        self.assertTrue(len(times) < 4100 and len(rows) > 12_000 and len(changes) >= 2)
        self.assertLessEqual({0, *changes, float(rows[-1]["time"])}, set(times))

    def test_names_stay_text(self):
        names = ["<script>&amp;", "=1+1", "a,b;c", "007", "Küche 厨房"]
        regions = {name: ball(0.1, 0.5 + 0.7 * i, 2.7) for i, name in enumerate(names)}
        self.run_scene(room() | {"regions": room()["regions"] | regions})
        self.assertLessEqual(set(names), {text.text for text in self.picture().iter(SVG + "text")})
        self.assertEqual(list(self.rows()[0])[-5:], ["in_" + name for name in names])

    def test_every_model_is_driven_and_drawn(self):
        def model(kind, inputs, **own):
            return {"model": {"type": kind, "input_min": [-1] * inputs, "input_max": [1] * inputs, **own}}
        space = {"workspace": {"min": [-1] * 3, "max": [1] * 3}, "obstacles": [ball(0.1, 0.5, 0.5, 0)],
                 "regions": {"goal": ball(0.3, 0, 0, 0)}, "start": [-0.6, 0.4, 0.2]}
        calm = json.loads((KEPT / "spacecraft_plan.json").read_text())["scene"]
        for scene, views in [
                (room() | model("omnidirectional", 3) | {"start": [0.7, 0.7, 1]}, 1),
                (room() | model("differential_drive", 2) | {"start": [0.7, 0.7, 1]}, 1),
                (room() | model("double_integrator", 2, max_speed=1) | {"start": [0.7, 0.7, 0, 0]}, 1),
                (room() | model("double_integrator", 3, max_speed=1) | space |
                 {"start": [-0.6, 0.4, 0.2, 0, 0, 0]}, 6),
                (room() | model("single_integrator", 3) | space, 6), (calm, 6)]:
            with self.subTest(scene["model"]["type"]):
                self.call(0, "run", self.file(scene), "--out", self.out,
                          says="nominal" if scene is calm else "")
                self.call(0, "check", self.out / "plan.json")
                self.assertEqual(self.rows()[-1]["status"], "holding")
                self.assertEqual(len(self.picture().findall(".//*[@class='patches']")), views)
                self.assertEqual(len(self.picture("inputs.svg").findall(".//*[@class='input']")),
                                 len(scene["model"]["input_min"]))


if __name__ == "__main__":
    PROGRAM = sys.argv.pop(1)
    unittest.main()
