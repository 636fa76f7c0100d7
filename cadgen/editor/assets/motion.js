// Draws the displacement diagrams, whose steps' ends can be dragged. The server gives the curve and the axes.
import { $, ARROWS, drag, el, pointIn, snapped, svg } from "./dom.js";
import { markedSteps } from "./findings.js";
import { laws } from "./form.js";
import { act, isWaiting, newGesture, set } from "./link.js";

const [WIDTH, HEIGHT, LEFT, RIGHT, TOP, BOTTOM] = [480, 190, 40, 466, 12, 168];
// A pointer that has moved fewer pixels along an axis has only trembled.
const MIN_DRAG = 4;
const shown = new Map();

class Diagram {
  constructor() {
    this.picture = svg("svg", { viewBox: `0 0 ${WIDTH} ${HEIGHT}` }, svg("g"), svg("g"));
    this.node = el("div", { class: "diagram" }, el("h3"), this.picture, el("div", { class: "laws" }));
  }

  x = (angle) => LEFT + (angle / 360) * (RIGHT - LEFT);
  y = (level) => BOTTOM - ((level - this.low) / (this.high - this.low)) * (BOTTOM - TOP);

  show(given, unit, marks) {
    Object.assign(this, { curve: given.curve, marks, unit });
    if (!this.dragging && !isWaiting("ends")) {
      Object.assign(this, given);
      this.showLaws();
    }
    this.node.firstChild.textContent = `Track ${this.name}: ${this.source === "radii" ? "radius" : "lift"} in ${unit === "in" ? "inches" : unit}. Drag the points.`;
    this.draw();
  }

  showLaws() {
    const box = this.node.lastChild;
    if (box.children.length !== this.laws.length) {
      const pick = (k) => (event) => set([{ path: ["track", this.track, "segments", k, "law"], value: event.target.value || null }]);
      const select = (k) => el("select", { change: pick(k) }, el("option", { value: "" }), laws.map((law) => el("option", {}, law)));
      box.replaceChildren(...this.laws.map((_, k) => el("label", {}, `Segment ${k + 1} `, select(k))));
    }
    box.querySelectorAll("select").forEach((select, k) => {
      select.options[0].textContent = this.isDwell(k) ? "(dwell)" : `(${this.law})`;
      select.value = this.laws[k];
    });
  }

  isDwell(k) {
    return Math.abs(this.levels[k] - this.levels[(k + 1) % this.levels.length]) < 1e-7;
  }

  // Returns the ends that rise and fall with end k, so that a dwell between segments stays a dwell.
  together(k) {
    const [count, group] = [this.levels.length, new Set([k])];
    if (this.source !== "segments" || this.levels.every((_, j) => this.isDwell(j))) return group;
    for (let j = k; this.isDwell(j); j = (j + 1) % count) group.add((j + 1) % count);
    for (let j = (k + count - 1) % count; this.isDwell(j); j = (j + count - 1) % count) group.add(j);
    return group;
  }

  move(k, group, angle, level, gesture = "") {
    if (this.source === "segments" && k > 0) {
      const [earliest, latest] = [this.angles[k - 1] + 1, (this.angles[k + 1] ?? 360) - 1];
      if (earliest <= latest) this.angles = this.angles.with(k, Math.min(Math.max(angle, earliest), latest));
    }
    this.levels = this.levels.map((old, j) => (group.has(j) ? level : old));
    this.draw();
    act({ do: "ends", track: this.track, angles: this.angles, levels: this.levels, gesture });
  }

  handle(k) {
    const grab = (start) => {
      const [group, gesture, angle, level] = [this.together(k), newGesture(), this.angles[k], this.levels[k]];
      this.dragging = true;
      const follow = (event) => {
        const [here, from] = [pointIn(this.picture, event), pointIn(this.picture, start)];
        const turned = ((here.x - from.x) / (RIGHT - LEFT)) * 360;
        const risen = ((from.y - here.y) / (BOTTOM - TOP)) * (this.high - this.low);
        // A drag along one axis leaves the other alone.
        const next = (old, by, pixels, step) => (Math.abs(pixels) < MIN_DRAG ? old : snapped(old + by, step));
        this.move(k, group, next(angle, turned, here.x - from.x, 1), next(level, risen, here.y - from.y, this.snap), gesture);
      };
      drag(start, follow, () => (this.dragging = false));
    };
    const nudge = (event) => {
      const [arrow, times] = [ARROWS[event.key], event.shiftKey ? 10 : 1];
      if (!arrow) return;
      event.preventDefault();
      this.move(k, this.together(k), this.angles[k] + arrow[0] * times, +(this.levels[k] + arrow[1] * times * this.snap).toFixed(9));
    };
    return svg("circle", { tabindex: 0, role: "button", pointerdown: grab, keydown: nudge }, svg("title"));
  }

  draw() {
    const [back, handles] = this.picture.children;
    const ends = [...this.angles, 360];
    const [turns, heights] = this.curve ?? [ends, [...this.levels, this.levels[0]].map((v) => v - this.levels[0])];
    const curve = turns.map((turn, k) => `${this.x(turn).toFixed(1)} ${this.y(this.levels[0] + heights[k]).toFixed(1)}`);
    const band = (step) => `M${this.x(ends[step - 1])} ${TOP}H${this.x(ends[step])}V${BOTTOM}H${this.x(ends[step - 1])}z`;
    back.replaceChildren(
      svg("path", { class: "marked", d: [...this.marks.keys()].filter((step) => step < ends.length).map(band).join("") }),
      ...this.angleTicks.flatMap((angle) => [
        svg("line", { x1: this.x(angle), x2: this.x(angle), y1: TOP, y2: BOTTOM }),
        svg("text", { x: this.x(angle), y: HEIGHT - 6, "text-anchor": "middle" }, `${angle}°`),
      ]),
      ...this.levelTicks.flatMap((level) => [
        svg("line", { x1: LEFT, x2: RIGHT, y1: this.y(level), y2: this.y(level) }),
        svg("text", { x: LEFT - 9, y: this.y(level) + 4, "text-anchor": "end" }, String(level)),
      ]),
      svg("path", { class: this.curve ? "curve" : "guide dashed", d: `M${curve.join(" ")}` }),
    );
    if (handles.children.length !== this.levels.length) handles.replaceChildren(...this.levels.map((_, k) => this.handle(k)));
    [...handles.children].forEach((handle, k) => {
      const place = { cx: this.x(this.angles[k]), cy: this.y(this.levels[k]), r: this.levels.length > 24 ? 3.5 : 6 };
      Object.entries(place).forEach(([name, value]) => handle.setAttribute(name, value));
      handle.firstChild.textContent = `Start of step ${k + 1}: ${+this.angles[k].toFixed(2)}°, ${+this.levels[k].toFixed(4)} ${this.unit}`;
    });
  }
}

export function showMotion(live, opened) {
  if (opened) {
    shown.clear();
    $("#diagrams").replaceChildren();
    $("#plots").replaceChildren();
  }
  if (live.plots) $("#plots").innerHTML = live.plots;
  $("#plots").classList.toggle("old", !live.plots);
  if (!live.diagrams) return;
  const wanted = live.diagrams.map((given) => {
    if (!shown.has(given.track)) shown.set(given.track, new Diagram());
    shown.get(given.track).show(given, live.data.units ?? "mm", markedSteps(live.findings, given.track));
    return shown.get(given.track).node;
  });
  const box = $("#diagrams");
  if (wanted.length !== box.children.length || wanted.some((node, k) => node !== box.children[k])) box.replaceChildren(...wanted);
}
