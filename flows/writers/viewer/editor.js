// Moves macros by hand. The page holds their places and the history; the server judges each state.

const stage = stages[0];
const editor = {
  chosen: new Set(),
  locked: new Set(data.editor.locked),
  undone: [],
  done: [],
  /** While a drag is on: where it began, and the boxes at that time. */
  drag: null,
  snaps: true,
  /** Answers to requests before this one are out of date. */
  latest: 0,
  isSaved: true,
};
const SNAP_PIXELS = 8;
const MIRRORED = [
  { N: "FN", FN: "N", S: "FS", FS: "S", W: "FW", FW: "W", E: "FE", FE: "E" },
  { N: "FS", FS: "N", S: "FN", FN: "S", W: "FE", FE: "W", E: "FW", FW: "E" },
];
const TURNED = { N: "W", W: "S", S: "E", E: "N", FN: "FE", FE: "FS", FS: "FW", FW: "FN" };
Object.assign(PENS, {
  locked: { stroke: "#1f2933", width: 3, fill: "#1f293318" },
  guide: { stroke: "#0f9d8a", width: 1, dash: [4, 3], isLine: true },
});

const shifted = (box, [x, y]) => [box[0] + x, box[1] + y, box[2] + x, box[3] + y];
const middle = (box, axis) => (box[axis] + box[axis + 2]) / 2;
const movable = () => [...editor.chosen].filter((block) => !editor.locked.has(block) && !data.blocks[block].fixed);
const say = (text) => { byId("status").textContent = text; };

/** With its halo, which is given as it stands now. */
function footprint(block, box = current.boxes[block]) {
  return box.map((edge, side) => edge + (side < 2 ? -1 : 1) * current.halos[block][side]);
}

const stateNow = () => structuredClone({ boxes: current.boxes, orients: current.orients, locked: editor.locked });

/** Resolves to the answer, or to null if it has failed or a later request has been made. */
async function ask(action, fields) {
  const serial = ++editor.latest;
  const places = current.boxes.map(([x, y, right, top], block) => (
    { x, y, width: right - x, height: top - y, orient: current.orients[block] }));
  document.body.ariaBusy = "true";
  let answer = null;
  try {
    const response = await fetch(action, { method: "POST", body: JSON.stringify({ places, ...fields }) });
    const body = await response.json();
    if (response.ok) answer = body;
    if (serial === editor.latest || action === "save") say(body.message ?? "");
  } catch {
    say("Quoin does not answer. What is not saved is only in this page.");
  }
  if (serial !== editor.latest) return null;
  document.body.ariaBusy = "false";
  return answer;
}

async function judge(action, fields) {
  showButtons();
  redraw();
  const plan = await ask(action, fields);
  if (!plan) return;
  stage.plan = data.plans[0] = plan;
  describePlan(plan);
  redraw();
}

function remember(state = stateNow()) {
  editor.done.push(state);
  editor.undone.length = 0;
  editor.isSaved = false;
}

/** Makes `change` to the macros that are chosen and may move, as one step of the history. */
function edit(change) {
  const blocks = movable();
  if (!blocks.length) return say("Choose a macro that is not locked.");
  remember();
  change(blocks, hull(blocks.map((block) => current.boxes[block])));
  judge("move", { snapped: editor.snaps ? blocks : [] });
}

function travel(from, to) {
  if (!from.length) return;
  to.push(stateNow());
  const { boxes, orients, locked } = from.pop();
  Object.assign(current, { boxes, orients });
  Object.assign(editor, { locked, isSaved: false });
  judge("move", {});
}

const flip = (axis) => edit((blocks, whole) => {
  for (const block of blocks) {
    const box = current.boxes[block];
    [box[axis], box[axis + 2]] = [box[axis + 2], box[axis]].map((edge) => 2 * middle(whole, axis) - edge);
    current.orients[block] = MIRRORED[axis][current.orients[block]];
  }
});

const turn = () => edit((blocks, whole) => {
  const [x, y] = [0, 1].map((axis) => middle(whole, axis));
  for (const block of blocks) {
    const [left, bottom, right, top] = current.boxes[block];
    current.boxes[block] = [x + y - top, y - x + left, x + y - bottom, y - x + right];
    current.orients[block] = TURNED[current.orients[block]];
  }
});

/** The first half of those chosen and the second change places, each as a whole. */
function swap() {
  if (movable().length % 2 || !movable().length) return say("Choose two macros, or two arrays of as many.");
  edit((blocks) => {
    const halves = [blocks.slice(0, blocks.length / 2), blocks.slice(blocks.length / 2)];
    const wholes = halves.map((half) => hull(half.map((block) => current.boxes[block])));
    halves.forEach((half, own) => {
      const way = [0, 1].map((axis) => middle(wholes[1 - own], axis) - middle(wholes[own], axis));
      for (const block of half) current.boxes[block] = shifted(current.boxes[block], way);
    });
  });
}

/** To the first that was chosen. */
const align = (side) => edit((blocks) => {
  const edge = current.boxes[[...editor.chosen][0]][side];
  for (const block of blocks) {
    const way = edge - current.boxes[block][side];
    current.boxes[block] = shifted(current.boxes[block], side % 2 ? [0, way] : [way, 0]);
  }
});

function toggleLocks() {
  if (!editor.chosen.size) return say("Choose the macros to lock.");
  remember();
  const locks = [...editor.chosen].some((block) => !editor.locked.has(block));
  for (const block of editor.chosen) editor.locked[locks ? "add" : "delete"](block);
  showButtons();
  redraw();
}

function placeOthers() {
  remember();
  say("Placing the macros that are not locked…");
  judge("place", { locked: [...editor.locked] });
}

async function save() {
  say("Saving…");
  if (await ask("save", { locked: [...editor.locked] })) editor.isSaved = true;
}

/** The macros of one master that lie side by side with this one. */
function arrayOf(first) {
  const array = new Set([first]);
  for (const block of array) {
    const [left, bottom, right, top] = footprint(block);
    const near = Math.min(right - left, top - bottom) / 2;
    current.boxes.forEach((box, other) => {
      const isNear = box[0] < right + near && box[2] > left - near && box[1] < top + near && box[3] > bottom - near;
      if (isNear && data.blocks[other].master === data.blocks[first].master) array.add(other);
    });
  }
  return array;
}

/** `way`, lengthened so that an edge meets that of the core or of another macro, if one is near. */
function snap(way, { blocks, boxes }) {
  const own = hull(blocks.map((block) => footprint(block, shifted(boxes[block], way))));
  const others = [...boxes.keys()].filter((block) => !blocks.includes(block)).map((block) => footprint(block));
  others.push(current.core ?? current.frames[0]);
  editor.drag.guides = [];
  return way.map((length, axis) => {
    let best = { miss: SNAP_PIXELS / stage.lens().scale };
    for (const edge of others.flatMap((box) => [box[axis], box[axis + 2]])) {
      for (const miss of [edge - own[axis], edge - own[axis + 2]]) {
        if (Math.abs(miss) < Math.abs(best.miss)) best = { miss, edge };
      }
    }
    if (best.edge === undefined) return length;
    editor.drag.guides.push(axis ? [world[0], best.edge, world[2], best.edge] : [best.edge, world[1], best.edge, world[3]]);
    return length + best.miss;
  });
}

/** Where dragged macros overlap others or a blockage, or leave the core. The server knows all rules. */
function clashesOf(blocks) {
  const SLACK = 1e-4;
  const closed = current.marks.filter(({ style }) => style === "blockage").map(({ box }) => box);
  for (const other of current.boxes.keys()) if (!blocks.includes(other)) closed.push(footprint(other));
  const frame = current.core ?? current.frames[0];
  return blocks.map((block) => footprint(block)).flatMap((own) => {
    const shared = closed.map((box) => box.map((edge, side) => (side < 2 ? Math.max : Math.min)(edge, own[side])));
    const isOutside = own.some((edge, side) => (side < 2 ? frame[side] - edge : edge - frame[side]) > SLACK);
    return [...shared.filter((box) => box[2] - box[0] > SLACK && box[3] - box[1] > SLACK), ...(isOutside ? [own] : [])];
  });
}

stage.tool = {
  /** True if it takes the pointer from the camera. */
  press(event) {
    const block = stage.thingAt(event)?.block;
    if (!event.shiftKey && !editor.chosen.has(block)) editor.chosen.clear();
    if (block !== undefined) editor.chosen[event.shiftKey && editor.chosen.has(block) ? "delete" : "add"](block);
    select(block ?? null);
    showButtons();
    if (block === undefined) return false;
    editor.drag = { from: stage.lens().under(event), blocks: movable(), ...stateNow(), guides: [], clashes: [] };
    return true;
  },
  move(event) {
    const { drag } = editor;
    const lens = stage.lens();
    let way = lens.under(event).map((at, axis) => at - drag.from[axis]);
    if (!drag.blocks.length || (!drag.hasMoved && Math.hypot(...way) * lens.scale < 4)) return;
    drag.hasMoved = true;
    ++editor.latest;
    if (editor.snaps && !event.altKey) way = snap(way, drag);
    for (const block of drag.blocks) current.boxes[block] = shifted(drag.boxes[block], way);
    drag.clashes = clashesOf(drag.blocks);
    say(drag.clashes.length ? "Not legal here." : "");
    redraw();
  },
  release(event) {
    const { blocks, boxes, orients, locked, hasMoved } = editor.drag;
    editor.drag = null;
    if (!hasMoved) return;
    remember({ boxes, orients, locked });
    judge("move", { snapped: editor.snaps && !event.altKey ? blocks : [] });
  },
  paint(painter) {
    for (const block of editor.locked) painter.shape(current.boxes[block], "locked");
    for (const block of editor.chosen) painter.shape(current.boxes[block], "selected");
    for (const line of editor.drag?.guides ?? []) painter.shape(line, "guide");
    for (const box of editor.drag?.clashes ?? []) painter.shape(box, "violation");
  },
};
stage.canvas.addEventListener("dblclick", (event) => {
  const block = stage.thingAt(event)?.block;
  if (block !== undefined) for (const member of arrayOf(block)) editor.chosen.add(member);
  redraw();
});

/** In groups: [id, label, key, action]. A key with ^ goes with Ctrl. */
const COMMANDS = [
  [["undo", "Undo", "^z", () => travel(editor.done, editor.undone)], ["redo", "Redo", "^y", () => travel(editor.undone, editor.done)]],
  [["flip-x", "Flip ↔", "x", () => flip(0)], ["flip-y", "Flip ↕", "y", () => flip(1)], ["turn", "Turn", "r", turn], ["swap", "Swap", "w", swap]],
  ["left", "bottom", "right", "top"].map((name, side) => [`align-${name}`, side ? name : `Align ${name}`, null, () => align(side)]),
  [["snap", "Snap", "g", () => { editor.snaps = !editor.snaps; showButtons(); }]],
  [["lock", "Lock", "l", toggleLocks], ["place", "Place the rest", "p", placeOthers]],
  [["save", "Save", "^s", save]],
];

function showButtons() {
  byId("undo").disabled = !editor.done.length;
  byId("redo").disabled = !editor.undone.length;
  byId("snap").ariaPressed = editor.snaps;
  byId("lock").ariaPressed = editor.chosen.size > 0 && [...editor.chosen].every((block) => editor.locked.has(block));
}

byId("stages").before(node("nav", {},
  ...COMMANDS.map((group) => node("div", { className: "choice" }, ...group.map(([id, label, key, onclick]) => (
    node("button", { id, onclick, title: key?.replace("^", "Ctrl-") ?? "" }, label))))),
  node("span", { id: "status", className: "faint", role: "status" }, "Drag a macro. Shift-click chooses more, and a double click an array.")));
addEventListener("keydown", (event) => {
  const key = (event.ctrlKey || event.metaKey ? "^" : "") + event.key;
  const command = COMMANDS.flat().find((entry) => entry[2] === (key === "^Z" ? "^y" : key));
  if (!command || editor.drag || event.target === byId("search")) return;
  event.preventDefault();
  command[3]();
});
addEventListener("beforeunload", (event) => { if (!editor.isSaved) event.preventDefault(); });
showButtons();
