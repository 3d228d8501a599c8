// The camera, and the canvases that look through it: panning, zooming and pointing.

const hull = (boxes) => [0, 1, 2, 3].map((side) =>
  boxes.reduce((most, box) => (side < 2 ? Math.min : Math.max)(most, box[side]), boxes[0][side]));
const world = hull(data.plans.map((plan) => plan.world));

/** `zoom` is 1 when the whole world fits. */
const camera = { x: 0, y: 0, zoom: 1 };
const stages = [];

let isRedrawDue = false;
function redraw() {
  if (isRedrawDue) return;
  isRedrawDue = true;
  requestAnimationFrame(() => {
    isRedrawDue = false;
    for (const stage of stages) stage.draw();
  });
}

function moveCamera(x, y, zoom) {
  Object.assign(camera, { x, y, zoom: Math.min(Math.max(zoom, 0.5), 1e4) });
  redraw();
}

/** Centres `box`, with `room` times its size in view, but never less than the whole world fills. */
function lookAt(box, room = 1) {
  const share = Math.max(...[0, 1].map((axis) => (box[axis + 2] - box[axis]) / (world[axis + 2] - world[axis] || 1)));
  const zoom = Math.min(1 / (share * room), 200);
  const [left, bottom, right, top] = zoom > 1 ? box : world;
  moveCamera((left + right) / 2, (bottom + top) / 2, Math.max(zoom, 1));
}

function valueAt(overlay, x, y) {
  if (!overlay) return undefined;
  const { box: [left, bottom, right, top], columns, values } = overlay;
  const column = Math.floor((x - left) / (right - left) * columns);
  const row = Math.floor((y - bottom) / (top - bottom) * values.length / columns);
  return column >= 0 && column < columns ? values[row * columns + column] : undefined;
}

class Stage {
  /** `on` has hover(thing, event) and select(block), which get null for nothing. A `tool` may be set later. */
  constructor(canvas, plan, on) {
    Object.assign(this, { canvas, plan, on, pointers: new Map(), travel: 0 });
    new ResizeObserver(redraw).observe(canvas);
    canvas.addEventListener("wheel", (event) => this.wheel(event), { passive: false });
    canvas.addEventListener("pointerdown", (event) => this.press(event));
    canvas.addEventListener("pointermove", (event) => this.move(event));
    canvas.addEventListener("pointerup", (event) => this.release(event));
    canvas.addEventListener("pointercancel", (event) => {
      this.pointers.clear();
      this.release(event);
    });
    canvas.addEventListener("pointerleave", (event) => on.hover(null, event));
  }

  lens() {
    const MARGIN = 18;
    const { clientWidth: width, clientHeight: height } = this.canvas;
    const fit = (pixels, length) => Math.max(pixels - 2 * MARGIN, 1) / (length || 1);
    const scale = camera.zoom * Math.min(fit(width, world[2] - world[0]), fit(height, world[3] - world[1]));
    return {
      width, height, scale,
      x: (x) => width / 2 + (x - camera.x) * scale,
      y: (y) => height / 2 - (y - camera.y) * scale,
      under: (event) => [camera.x + (event.offsetX - width / 2) / scale, camera.y - (event.offsetY - height / 2) / scale],
    };
  }

  draw() {
    const lens = this.lens();
    if (lens.width === 0) return;
    const [width, height] = [lens.width, lens.height].map((side) => Math.round(side * devicePixelRatio));
    if (this.canvas.width !== width || this.canvas.height !== height) Object.assign(this.canvas, { width, height });
    const context = this.canvas.getContext("2d");
    context.setTransform(devicePixelRatio, 0, 0, devicePixelRatio, 0, 0);
    context.clearRect(0, 0, lens.width, lens.height);
    const painter = new Painter(context, this.plan, lens);
    painter.paint();
    this.tool?.paint(painter);
  }

  /** The pad, block, module or rule under the pointer. */
  thingAt(event) {
    const lens = this.lens();
    const [x, y] = lens.under(event);
    const holds = (box) => box && x >= box[0] && y >= box[1] && x <= box[2] && y <= box[3];
    const pad = this.plan.pads.find((one) => Math.hypot(one.x - x, one.y - y) * lens.scale < 5);
    if (pad) return { pad };
    const cell = this.plan.ring.find(({ name, box }) => name && holds(box));
    if (cell) return { pad: { name: cell.name, x: cell.box[0], y: cell.box[1], kind: "Pad" } };
    const block = this.plan.boxes.findLastIndex((box, index) => holds(box) && (this.plan.outlines[index]?.parts.some(holds) ?? true));
    if (block >= 0) return { block };
    const module = this.plan.modules[valueAt(this.plan.cells, x, y)];
    if (module) return { module, congestion: this.plan.routing && valueAt(this.plan.overlays.congestion, x, y) };
    const mark = view.layers.rules && this.plan.marks.find(({ box, style }) => !PENS[style].isLine && holds(box));
    return mark ? { rule: data.rules[mark.rule] } : null;
  }

  /** What is under the pointer stays there. */
  zoomAt(event, factor) {
    const [x, y] = this.lens().under(event);
    const before = camera.zoom;
    moveCamera(camera.x, camera.y, before * factor);
    const kept = before / camera.zoom;
    moveCamera(x + (camera.x - x) * kept, y + (camera.y - y) * kept, camera.zoom);
  }

  wheel(event) {
    event.preventDefault();
    this.zoomAt(event, Math.exp(-event.deltaY * (event.deltaMode === 0 ? 0.002 : 0.05)));
  }

  press(event) {
    this.canvas.setPointerCapture(event.pointerId);
    this.isToolHeld = !this.pointers.size && this.tool?.press(event);
    if (this.isToolHeld) return this.on.hover(null, event);
    this.pointers.set(event.pointerId, event);
    this.travel = 0;
  }

  move(event) {
    if (this.isToolHeld) return this.tool.move(event);
    const last = this.pointers.get(event.pointerId);
    if (!last) return this.on.hover(this.thingAt(event), event);
    this.pointers.set(event.pointerId, event);
    const [across, down] = [event.clientX - last.clientX, event.clientY - last.clientY];
    this.travel += Math.hypot(across, down);
    this.on.hover(null, event);
    const finger = [...this.pointers.values()].find((other) => other !== event);
    const span = (one) => Math.hypot(one.clientX - finger.clientX, one.clientY - finger.clientY) || 1;
    if (finger) return this.zoomAt(finger, span(event) / span(last));
    const { scale } = this.lens();
    moveCamera(camera.x - across / scale, camera.y + down / scale, camera.zoom);
  }

  release(event) {
    if (this.isToolHeld) this.tool.release(event);
    this.isToolHeld = false;
    if (this.pointers.delete(event.pointerId) && this.travel < 4) this.on.select(this.thingAt(event)?.block ?? null);
  }
}
