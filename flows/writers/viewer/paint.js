// Draws one floorplan on a canvas. A box is [left, bottom, right, top] in the design's units.

const data = JSON.parse(document.getElementById("data").textContent);

/** What the user has chosen. All candidates on show share it. */
const view = {
  layers: { names: true, pins: true, rules: true, straps: true, findings: true },
  overlay: null,
  selected: null,
  hovered: null,
  /** The place among the worst paths of the one that is drawn. */
  path: null,
  /** The place among the modules of the one that stands out. */
  module: null,
  /** A Set of blocks while a search is on. */
  matches: null,
};

const netsOfBlock = data.blocks.map(() => new Set());
for (const net of data.nets) for (const owner of net.owners) netsOfBlock[owner]?.add(net);

const ACCENT = "#1d63d8";
const PAD = "#d9822b";
const OVERFLOW = [230, 0, 190];
const HEAT = [[255, 251, 230], [254, 204, 92], [253, 141, 60], [227, 26, 28], [100, 0, 60]];
/** In wires per track. On a chip the scale is fixed, so that a colour always means the same. */
const FULLEST_SHOWN = 1.2;
const PENS = {
  rule: { stroke: "#6b46c1", fill: "#6b46c112", width: 1.5, dash: [6, 4] },
  link: { stroke: "#6b46c1a0", width: 2, dash: [6, 4], isLine: true },
  edge: { stroke: "#6b46c1", width: 5, isLine: true },
  pinned: { stroke: "#1f2933", width: 2.5 },
  halo: { stroke: "#7b8794", width: 0.7, dash: [2, 2] },
  ringPad: { fill: "#f8dca6", stroke: "#3e4c59", width: 0.7 },
  ringFill: { fill: "#d9dee3", stroke: "#bcc4cc", width: 0.4 },
  blockage: { fill: "#3e4c598c" },
  violation: { stroke: "#c81e1e", fill: "#e12d3966", width: 2 },
  warning: { stroke: "#f0b429", width: 2 },
  unpowered: { stroke: "#b45309", fill: "#f0b42980", width: 2 },
  power: { fill: "#c2410c50" },
  ground: { fill: "#1d4ed850" },
  die: { stroke: "#1f2933", fill: "#eceff3", width: 1.5 },
  core: { stroke: "#7b8794", fill: "#fff", width: 0.7 },
  pins: { stroke: "#b4232c", width: 2.5, isLine: true },
  outline: { stroke: "#3e4c59", width: 1, isLine: true },
  partition: { stroke: "#1f2933", width: 1.5 },
  moved: { stroke: "#0f766e", width: 3 },
  left: { stroke: "#0f766e", width: 1, dash: [3, 3] },
  way: { stroke: "#0f766e", width: 1.8, isLine: true },
  match: { stroke: "#1f2933", width: 1.5 },
  hovered: { stroke: ACCENT, width: 1.5 },
  selected: { stroke: ACCENT, fill: "#1d63d826", width: 3 },
};
// The corner that is a block's own lower left, as shares of its width and height.
const OWN_CORNER = { N: [0, 0], FW: [0, 0], FN: [1, 0], W: [1, 0], S: [1, 1], FE: [1, 1], FS: [0, 1], E: [0, 1] };

/** The top of an overlay's scale, which is the same for all candidates. */
function overlayPeak(name) {
  if (name === "density") return 1;
  if (name === "drop") return Math.max(1e-9, ...data.plans.map((plan) => plan.drop ?? 0));
  if (data.plans[0].routing) return FULLEST_SHOWN;
  return Math.max(1e-9, ...data.plans.map((plan) => Math.max(...plan.overlays[name].values)));
}

function heat(share) {
  const at = Math.min(Math.max(share, 0), 0.999) * (HEAT.length - 1);
  const [from, to] = HEAT.slice(Math.floor(at));
  return from.map((channel, index) => channel + (to[index] - channel) * (at % 1));
}

/** One pixel for each bin, made once. */
function overlayImage(overlay, colourOf, key) {
  if (overlay[key]) return overlay[key];
  const { columns, values } = overlay;
  const image = new ImageData(columns, values.length / columns);
  values.forEach((value, bin) => {
    const row = image.height - 1 - Math.floor(bin / columns);
    image.data.set(colourOf(value), 4 * (row * columns + (bin % columns)));
  });
  overlay[key] = Object.assign(document.createElement("canvas"), { width: columns, height: image.height });
  overlay[key].getContext("2d").putImageData(image, 0, 0);
  return overlay[key];
}

class Painter {
  /** `lens` has the canvas's size, and maps x and y to its pixels. */
  constructor(context, plan, lens) {
    Object.assign(this, { context, plan, lens });
    const isSeen = ([x, y, w, h]) => x + w >= 0 && y + h >= 0 && x <= lens.width && y <= lens.height;
    this.seen = [];
    plan.boxes.forEach((box, block) => {
      const pixels = box && this.pixels(box);
      if (pixels && isSeen(pixels)) this.seen.push([block, pixels]);
    });
  }

  paint() {
    const { plan } = this;
    for (const frame of plan.frames) this.shape(frame, "die");
    if (plan.core) this.shape(plan.core, "core");
    if (plan.cells) this.cells();
    this.blocks();
    if (plan.overlays[view.overlay]) {
      const peak = overlayPeak(view.overlay);
      this.overlay(plan.overlays[view.overlay], (value) => [...heat(value / peak), 215], "heat");
    }
    this.outlines();
    // A full bin is no overflow as long as its neighbours can take the rest.
    if (view.layers.findings && plan.routing?.[1] >= 0.5) {
      this.overlay(plan.overlays.congestion, (value) => [...OVERFLOW, value > 1 ? 220 : 0], "overflow", false);
    }
    if (view.layers.pins) for (const side of plan.pinSides) this.shape(side, "pins");
    for (const [pen, boxes] of Object.entries(view.layers.straps ? plan.straps : {})) {
      for (const box of boxes) this.shape(box, pen);
    }
    if (view.layers.rules) for (const { box, style } of plan.marks) this.shape(box, style);
    for (const { box, kind, severity } of view.layers.findings ? plan.findings : []) {
      this.shape(box, kind === "power" ? "unpowered" : severity);
    }
    for (const { box } of plan.partitions) this.shape(box, "partition");
    for (const { name, box } of plan.ring) this.shape(box, name ? "ringPad" : "ringFill");
    if (view.layers.pins) this.pads();
    for (const [block] of this.seen) if (view.matches?.has(block)) this.shape(plan.boxes[block], "match");
    this.shape(plan.boxes[view.hovered], "hovered");
    this.shape(plan.boxes[view.selected], "selected");
    if (view.selected !== null) this.flylines(view.selected);
    this.timingPath(plan.timing?.paths[view.path]);
    if (data.showsMoves && plan === data.plans[1]) this.moves(data.plans[0]);
    if (view.layers.names) this.names();
  }

  moves(before) {
    const centre = (box) => [(box[0] + box[2]) / 2, (box[1] + box[3]) / 2];
    this.plan.boxes.forEach((box, block) => {
      const old = before.boxes[block];
      if (!box || (String(old) === String(box) && before.orients[block] === this.plan.orients[block])) return;
      this.shape(box, "moved");
      this.shape(old, "left");
      if (old) this.shape([...centre(old), ...centre(box)], "way");
    });
  }

  cells() {
    const colours = this.plan.modules.map(({ colour }, module) => [
      ...[1, 3, 5].map((at) => parseInt(colour.slice(at, at + 2), 16)),
      [null, module].includes(view.module) ? 215 : 35,
    ]);
    this.overlay(this.plan.cells, (module) => colours[module] ?? [0, 0, 0, 0], `module ${view.module}`, false);
  }

  names() {
    for (const [block, pixels] of this.seen) {
      const largest = this.plan.outlines[block]?.parts[0];
      this.name(data.blocks[block].name, largest ? this.pixels(largest) : pixels, this.isDimmed(block));
    }
    for (const { name, box } of [...this.plan.partitions, ...this.plan.ring]) {
      // Where a pad's name has no room, its number may.
      if (name && !this.name(name, this.pixels(box), false)) this.name(name.split(" ")[0], this.pixels(box), false);
    }
  }

  timingPath(path) {
    if (!path) return;
    const { context, lens } = this;
    context.save();
    Object.assign(context, { strokeStyle: "#111", lineWidth: 1.8, lineJoin: "round" });
    context.setLineDash([]);
    context.beginPath();
    for (const [x, y] of path.points) context.lineTo(lens.x(x), lens.y(y));
    context.stroke();
    for (const [x, y] of path.points) {
      context.beginPath();
      context.arc(lens.x(x), lens.y(y), 2.5, 0, 7);
      this.fill("#111");
    }
    context.restore();
  }

  /** [x, y, width, height], with y downwards. */
  pixels([left, bottom, right, top]) {
    const { x, y, scale } = this.lens;
    return [x(left), y(top), (right - left) * scale, (top - bottom) * scale];
  }

  shape(box, style) {
    if (!box) return;
    const { context } = this;
    const pen = PENS[style];
    const [x, y, w, h] = this.pixels(box);
    context.beginPath();
    if (pen.isLine) {
      context.moveTo(x, y + h);
      context.lineTo(x + w, y);
    } else {
      context.rect(x, y, Math.max(w, 0.5), Math.max(h, 0.5));
    }
    if (pen.fill) this.fill(pen.fill);
    if (pen.stroke) this.stroke(pen.stroke, pen.width, pen.dash);
  }

  fill(colour) {
    this.context.fillStyle = colour;
    this.context.fill();
  }

  stroke(colour, width, dash = []) {
    Object.assign(this.context, { strokeStyle: colour, lineWidth: width });
    this.context.setLineDash(dash);
    this.context.stroke();
  }

  overlay(overlay, colourOf, key, isSmooth = overlay.columns > 16) {
    this.context.imageSmoothingEnabled = isSmooth;
    this.context.drawImage(overlayImage(overlay, colourOf, key), ...this.pixels(overlay.box));
  }

  isDimmed(block) {
    return view.matches ? !view.matches.has(block) : view.module !== null && this.plan.moduleOf[block] !== view.module;
  }

  blocks() {
    for (const [block, pixels] of this.seen) {
      this.context.fillStyle = this.isDimmed(block) ? "#f8f9fb" : this.plan.colours[block];
      const parts = this.plan.outlines[block]?.parts;
      if (parts) for (const part of parts) this.context.fillRect(...this.pixels(part));
      else this.context.fillRect(...pixels);
    }
  }

  // One call for each rectangle: a single path of thousands is far slower to draw.
  outlines() {
    const { context } = this;
    Object.assign(context, { strokeStyle: "#3e4c59b0", fillStyle: "#3e4c5990", lineWidth: 0.8 });
    context.setLineDash([]);
    for (const [block, [x, y, w, h]] of this.seen) {
      if (this.plan.outlines[block]) continue;
      if (Math.min(w, h) > 2) context.strokeRect(x, y, w, h);
      if (Math.min(w, h) < 26) continue;
      const orient = this.plan.orients[block];
      const [right, top] = OWN_CORNER[orient];
      const [across, up] = /[WE]/.test(orient) ? [6, 10] : [10, 6];
      const [cornerX, cornerY] = [x + right * w, y + (1 - top) * h];
      context.beginPath();
      context.moveTo(cornerX, cornerY);
      context.lineTo(cornerX + (right ? -across : across), cornerY);
      context.lineTo(cornerX, cornerY + (top ? up : -up));
      context.fill();
    }
    for (const { edges } of Object.values(this.plan.outlines)) for (const edge of edges) this.shape(edge, "outline");
  }

  pads() {
    const half = this.plan.pads.length > 200 ? 2 : 3.5;
    this.context.fillStyle = PAD;
    for (const { x, y } of this.plan.pads) {
      this.context.fillRect(this.lens.x(x) - half, this.lens.y(y) - half, 2 * half, 2 * half);
    }
  }

  /** A line from the block's pin on each of its nets to every other pin. */
  flylines(block) {
    const { context, lens, plan } = this;
    const lines = [];
    for (const { firstPin, owners } of netsOfBlock[block]) {
      const from = plan.pins[firstPin + owners.indexOf(block)];
      owners.forEach((owner, pin) => {
        const to = plan.pins[firstPin + pin];
        if (from && to && owner !== block) lines.push([lens.x(from[0]), lens.y(from[1]), lens.x(to[0]), lens.y(to[1])]);
      });
    }
    context.globalAlpha = Math.max(0.2, Math.min(0.9, 5 / Math.sqrt(lines.length)));
    context.fillStyle = ACCENT;
    for (const [fromX, fromY, toX, toY] of lines) {
      context.beginPath();
      context.moveTo(fromX, fromY);
      context.lineTo(toX, toY);
      this.stroke(ACCENT, 1.3);
      context.fillRect(toX - 2, toY - 2, 4, 4);
    }
    context.globalAlpha = 1;
  }

  /** True if there was room for it. */
  name(text, [x, y, w, h], isDimmed) {
    const SMALLEST = 8;
    if (Math.min(w, h) < SMALLEST + 3) return;
    const sizeIn = (room, thickness) => Math.min(14, 0.75 * thickness, (room - 6) / (0.62 * text.length));
    // A hierarchical name loses its leading parts until it fits.
    while (sizeIn(Math.max(w, h), Math.min(w, h)) < SMALLEST && /\/./.test(text)) {
      text = text.slice(text.indexOf("/") + 1);
    }
    const isUpright = w >= h || sizeIn(w, h) >= 10;
    const size = Math.floor(isUpright ? sizeIn(w, h) : sizeIn(h, w));
    if (size < SMALLEST) return;
    const { context } = this;
    context.save();
    context.translate(x + w / 2, y + h / 2);
    if (!isUpright) context.rotate(-Math.PI / 2);
    context.font = `${size}px Inter, system-ui, sans-serif`;
    Object.assign(context, { textAlign: "center", textBaseline: "middle" });
    context.fillStyle = isDimmed ? "#9aa5b1" : "#1f2933";
    context.fillText(text, 0, 0);
    context.restore();
    return true;
  }
}
