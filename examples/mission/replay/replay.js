// Plays a run over the picture of its plan. Names reach the page only as text, never as markup.
// Each part sets itself up, and returns the function that shows a moment in it.
"use strict";

const byId = (id) => document.getElementById(id);
const { report, run } = JSON.parse(byId("data").textContent);
const frames = run.frames;
const duration = frames[frames.length - 1].time;

const short = (value) => String(Number(value.toPrecision(3)));
const seconds = (value) => `${value.toFixed(duration < 10 ? 2 : 1)} s`;
const polyline = (points) => "M" + points.map((p) => p.map((c) => c.toFixed(2))).join(" ");

function addText(parent, tag, text = "") {
  const element = parent.appendChild(document.createElement(tag));
  element.textContent = text;
  return element;
}

function addShape(parent, tag, attributes) {
  const element = parent.appendChild(document.createElementNS("http://www.w3.org/2000/svg", tag));
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  return element;
}

/** The last frame at or before `time`, and the position and heading on the way to the next. */
function momentAt(time) {
  let index = 0;
  for (let step = 2 ** 30; step >= 1; step /= 2) {
    if (frames[index + step]?.time <= time) index += step;
  }
  const frame = frames[index];
  const next = frames[index + 1] ?? frame;
  const share = next === frame ? 0 : (time - frame.time) / (next.time - frame.time);
  const position = frame.position.map((value, k) => value + share * (next.position[k] - value));
  const heading = frame.heading + share * (next.heading - frame.heading);
  return { time, index, frame, position, heading };
}

/** The robot, its trail and its patch in one panel. A slice shows the robot only as it cuts it. */
function viewPart(panel) {
  const numbers = (text) => text.split(" ").map(Number);
  const [across, up] = numbers(panel.dataset.axes);
  const [left, bottom, right, top] = numbers(panel.dataset.window);
  const scaleX = panel.getAttribute("width") / (right - left);
  const scaleY = panel.getAttribute("height") / (top - bottom);
  const toPixel = (place) => [(place[across] - left) * scaleX, (top - place[up]) * scaleY];
  const sliced = "slice" in panel.dataset;
  const outlines = new Map();
  for (const outline of panel.querySelectorAll("[data-patches]")) {
    for (const patch of numbers(outline.dataset.patches)) outlines.set(patch, outline);
  }
  const regions = panel.querySelectorAll("[data-region]");
  const track = frames.map((frame) => toPixel(frame.position));
  const patch = addShape(panel, "path", { class: "active-patch" });
  const trail = addShape(panel, "path", { class: "trail" });
  const robot = addShape(panel, "g", { class: "robot" });
  const clearance = addShape(robot, "ellipse", { class: "clearance" });
  const fromAbove = "heading" in frames[0] && across === 0 && up === 1 && !sliced;
  const nose = fromAbove && addShape(robot, "path", { class: "nose", d: "M16 0L2 5V-5z" });
  if (!sliced) addShape(robot, "circle", { class: "body", r: 4.5 });

  return ({ index, frame, position, heading }) => {
    const at = toPixel(position);
    const away = sliced ? position[3 - across - up] - panel.dataset.slice : 0;
    const radius = Math.sqrt(Math.max(0, run.clearance ** 2 - away ** 2));
    robot.setAttribute("transform", `translate(${at})`);
    clearance.setAttribute("rx", radius * scaleX);
    clearance.setAttribute("ry", radius * scaleY);
    if (nose) {
      const angle = Math.atan2(-scaleY * Math.sin(heading), scaleX * Math.cos(heading));
      nose.setAttribute("transform", `rotate(${(angle * 180) / Math.PI})`);
    }
    if (!sliced) trail.setAttribute("d", polyline([...track.slice(0, index + 1), at]));
    patch.setAttribute("d", outlines.get(frame.patch)?.getAttribute("d") ?? "");
    for (const region of regions) {
      region.classList.toggle("inside", frame.regions.includes(Number(region.dataset.region)));
    }
  };
}

function visitsPart() {
  const list = byId("visits");
  const visits = [];
  const open = new Map();
  frames.forEach((frame, index) => {
    for (const region of open.keys()) if (!frame.regions.includes(region)) open.delete(region);
    for (const region of frame.regions) {
      if (!open.has(region)) {
        visits.push({ first: index, item: addText(list, "li", run.regions[region]) });
        visits.at(-1).item.title = `from ${seconds(frame.time)}`;
        open.set(region, visits.at(-1));
      }
      open.get(region).last = index;
    }
  });
  let shown = 0;
  return ({ index }) => {
    for (const { first, last, item } of visits) {
      item.hidden = first > index;
      item.classList.toggle("inside", first <= index && index <= last);
    }
    const count = visits.filter((visit) => visit.first <= index).length;
    if (count !== shown) list.scrollTop = list.scrollHeight;
    shown = count;
  };
}

function statusPart() {
  return ({ frame }) => {
    const patch = "patch" in frame ? `, patch ${frame.patch} of ${report.patches}` : "";
    byId("status").textContent = `${frame.status} in leg ${frame.leg}${patch}`;
  };
}

/** As in the proof, time at a stop and time after the goal don't count. */
function timePart() {
  const counts = (frame) => frame.status === "running";
  const spent = [0];
  for (let i = 1; i < frames.length; ++i) {
    spent.push(spent[i - 1] + (counts(frames[i - 1]) ? frames[i].time - frames[i - 1].time : 0));
  }
  const whole = spent.at(-1);
  const proved = report.proved_seconds ?? null;
  const bound = proved === null ? "No deadline is proved." : `Proved: at most ${seconds(proved)}.`;
  const ending = report.completed ? (report.ends ? "to the goal" : "for the first lap") : "unfinished";
  const width = (time) => `${(100 * time) / (Math.max(proved ?? 0, whole) || 1)}%`;
  byId("whole").style.width = width(whole);
  return ({ time, index, frame }) => {
    const taken = spent[index] + (counts(frame) ? time - frame.time : 0);
    byId("timing").textContent = `${seconds(taken)} of ${seconds(whole)} ${ending}. ${bound}`;
    byId("taken").style.width = width(taken);
  };
}

/** In the chart, time runs from 0 to 1000, and the bounds are at 0 and 100. */
function inputPart(name, j) {
  const [min, max] = [run.input_min[j], run.input_max[j]];
  const decimals = Math.min(20, Math.max(0, 3 - Math.floor(Math.log10(max - min))));
  const caption = addText(byId("inputs"), "p");
  const value = addText(caption, "span");
  addText(caption, "span", `${short(min)} to ${short(max)}`);
  const chart = addShape(byId("inputs"), "svg", { viewBox: "0 -8 1000 116", preserveAspectRatio: "none" });
  const x = (time) => (1000 * time) / (duration || 1);
  const y = (frame) => (100 * (max - frame.input[j])) / (max - min);
  const held = frames.flatMap((frame, i) => [[x(frame.time), y(frames[i - 1] ?? frame)], [x(frame.time), y(frame)]]);
  addShape(chart, "path", { class: "bounds", d: "M0 0H1000M0 100H1000" });
  addShape(chart, "path", { class: "input", d: polyline(held) });
  const cursor = addShape(chart, "path", { class: "cursor" });
  return ({ time, frame }) => {
    value.textContent = `${name} = ${Number(frame.input[j].toFixed(decimals))}`;
    cursor.setAttribute("d", `M${x(time)} -8V108`);
  };
}

const parts = [
  ...Array.from(document.querySelectorAll("#picture [data-axes]"), viewPart),
  visitsPart(),
  statusPart(),
  timePart(),
  ...run.inputs.map(inputPart),
];
let now = 0;
let timer = null;

function show(time) {
  now = Math.min(Math.max(time, 0), duration);
  byId("slider").value = now;
  byId("clock").textContent = `${seconds(now)} / ${seconds(duration)}`;
  const moment = momentAt(now);
  for (const part of parts) part(moment);
}

function pause() {
  clearInterval(timer);
  timer = null;
  byId("play").textContent = "Play";
}

function play() {
  const framesPerSecond = 60;
  if (now >= duration) show(0);
  let before = performance.now();
  timer = setInterval(() => {
    const clock = performance.now();
    show(now + (byId("speed").value * (clock - before)) / 1000);
    before = clock;
    if (now >= duration) pause();
  }, 1000 / framesPerSecond);
  byId("play").textContent = "Pause";
}

byId("formula").textContent = report.formula;
byId("slider").max = duration;
// A slider keeps 15 digits, which may fall just short of a frame's time.
byId("slider").addEventListener("input", () => show(byId("slider").valueAsNumber * (1 + 1e-12)));
byId("play").addEventListener("click", () => (timer === null ? play() : pause()));
show(Number(new URLSearchParams(location.hash.slice(1)).get("t")) || 0);
