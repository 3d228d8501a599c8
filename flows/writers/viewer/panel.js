// The page around the canvases. Names only ever become text nodes, never markup.

const byId = (id) => document.getElementById(id);
const decimal = new Intl.NumberFormat("en", { maximumFractionDigits: 4, useGrouping: false }).format;
const whole = new Intl.NumberFormat("en", { maximumFractionDigits: 0 }).format;
const position = (x, y) => `(${decimal(x)}, ${decimal(y)})`;
const MOST_LISTED = 200;

/** The candidate that the header and the panel describe. */
let current = data.plans[0];

function node(tag, properties, ...children) {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children);
  return element;
}

const terms = (pairs) => pairs.filter(Boolean).flatMap(([term, value]) => [node("dt", {}, term), node("dd", {}, value)]);
const details = (pairs) => node("dl", { className: "details" }, ...terms(pairs));
const ruleText = (rule) => (rule.soft ? "soft " : "") + rule.kind;

function blockButton(block, note = "") {
  return node("button", { onclick: () => goTo(block) },
    node("span", {}, data.blocks[block].name), node("span", { className: "faint" }, note));
}

function describeBlock(plan, block) {
  const { name, master, soft } = data.blocks[block];
  const box = plan.boxes[block];
  return [node("h2", {}, name), details([
    master && ["Master", master],
    ["Position", box ? position(box[0], box[1]) : "not placed"],
    box && ["Size", `${decimal(box[2] - box[0])} × ${decimal(box[3] - box[1])}${soft ? ", soft" : ""}`],
    box && ["Orientation", plan.orients[block]],
    data.netCount && ["Nets", whole(netsOfBlock[block].size)],
  ])];
}

function describe(plan, { block, pad, rule, module, congestion }) {
  if (module) return [node("h2", {}, module.name), details([congestion && ["Wires per track", congestion.toFixed(2)]])];
  if (pad) return [node("h2", {}, pad.name), details([[pad.kind ?? "Terminal", position(pad.x, pad.y)]])];
  if (rule) return [node("h2", {}, ruleText(rule)), node("p", { className: "faint" }, rule.origin)];
  return describeBlock(plan, block);
}

function hover(plan, thing, event) {
  const tooltip = byId("tooltip");
  tooltip.hidden = !thing;
  if (view.hovered !== (thing?.block ?? null)) redraw();
  view.hovered = thing?.block ?? null;
  if (!thing) return;
  tooltip.replaceChildren(...describe(plan, thing));
  tooltip.style.left = `${Math.min(event.clientX + 14, innerWidth - tooltip.offsetWidth - 8)}px`;
  tooltip.style.top = `${Math.min(event.clientY + 14, innerHeight - tooltip.offsetHeight - 8)}px`;
}

/** [block, shared nets], the most connected first. */
function neighboursOf(block) {
  const shared = new Map();
  for (const net of netsOfBlock[block]) {
    for (const other of new Set(net.owners)) {
      if (other >= 0 && other !== block) shared.set(other, (shared.get(other) ?? 0) + 1);
    }
  }
  return [...shared].sort((a, b) => b[1] - a[1]);
}

function select(block) {
  view.selected = block;
  redraw();
  const panel = byId("selection");
  if (block === null) {
    return panel.replaceChildren(node("p", { className: "faint" }, "Click a block for its nets and rules. Drag to pan, scroll to zoom."));
  }
  panel.replaceChildren(...describeBlock(current, block), ...reviewOf(current, block));
  const rules = data.rules.filter((rule) => rule.blocks.includes(block));
  if (rules.length) panel.append(node("h3", {}, "Rules"), details(rules.map((rule) => [ruleText(rule), rule.origin])));
  const neighbours = neighboursOf(block).slice(0, MOST_LISTED)
    .map(([other, count]) => blockButton(other, count === 1 ? "1 net" : `${count} nets`));
  if (neighbours.length) panel.append(node("h3", {}, "Connected to"), node("div", { className: "list" }, ...neighbours));
}

function goTo(block) {
  select(block);
  if (current.boxes[block]) lookAt(current.boxes[block], 10);
}

/** Any part of a name, in any case; `*` stands for anything. An exact match comes first. */
function search(query) {
  const parts = query.toLowerCase().split("*");
  const holdsParts = (name) => parts.reduce((from, part) => {
    const at = from < 0 ? -1 : name.indexOf(part, from);
    return at < 0 ? -1 : at + part.length;
  }, 0) >= 0;
  const found = query ? [...data.blocks.keys()].filter((block) => holdsParts(data.blocks[block].name.toLowerCase())) : [];
  found.sort((a, b) => (data.blocks[b].name === query) - (data.blocks[a].name === query));
  view.matches = query ? new Set(found) : null;
  byId("match-count").textContent = query ? `${whole(found.length)} of ${whole(data.blocks.length)} blocks` : "";
  byId("matches").replaceChildren(...found.slice(0, MOST_LISTED).map((block) => blockButton(block)));
  redraw();
}

function showFindings() {
  const { findings } = current;
  const button = ({ severity, message, blocks, box }) => node("button", {
    className: severity,
    onclick() {
      if (blocks.length) goTo(blocks[0]);
      if (box) lookAt(box, 10);
    },
  }, message);
  const count = findings.filter(({ severity }) => severity === "violation").length;
  const title = [[count, "Violations"], [findings.length - count, "Warnings"]]
    .filter(([number]) => number).map(([number, noun]) => `${noun}: ${whole(number)}`).join(" · ");
  const list = node("div", { className: "list" }, ...findings.slice(0, MOST_LISTED).map(button));
  byId("findings").replaceChildren(...(title ? [node("h2", {}, title), list] : []));
}

function showModules() {
  const button = ({ name, colour, share }, index) => {
    const swatch = node("i");
    swatch.style.background = colour;
    return node("button", {
      hidden: share === 0,
      ariaPressed: view.module === index,
      onclick() {
        view.module = view.module === index ? null : index;
        showModules();
        redraw();
      },
    }, node("span", {}, swatch, name), node("span", { className: "faint" }, `${(100 * share).toFixed(1)}%`));
  };
  const list = node("div", { className: "list whole" }, ...current.modules.map(button));
  byId("modules").replaceChildren(...(current.modules.length > 1 ? [node("h2", {}, "Modules"), list] : []));
}

function showKey() {
  const entry = ([colour, meaning]) => {
    const swatch = node("i");
    swatch.style.background = colour;
    return node("div", {}, swatch, meaning);
  };
  const entries = [
    [PENS.pins.stroke, "A macro's pins"],
    [PAD, "I/O pins"],
    current.routing && [`rgb(${OVERFLOW})`, "Overflow"],
    current.timing && ["black", "Timing path"],
  ];
  byId("key").replaceChildren(...(data.cellCount ? entries.filter(Boolean).map(entry) : []));
}

function showPaths() {
  const button = ({ slack, from, to }, index) => node("button", {
    title: `From ${from}`,
    ariaPressed: view.path === index,
    onclick() {
      view.path = view.path === index ? null : index;
      showPaths();
      redraw();
    },
  }, node("span", {}, to), node("span", { className: "faint" }, decimal(slack)));
  const paths = current.timing?.paths.map(button) ?? [];
  byId("paths").replaceChildren(...(paths.length ? [node("h2", {}, "Worst paths"), node("div", { className: "list" }, ...paths)] : []));
  if (paths[view.path]) byId("paths").append(stageTable(current.timing.paths[view.path]));
}

function figuresOf(plan) {
  return !plan.placed ? [] : [
    ["Size", `${decimal(plan.width)} × ${decimal(plan.height)}`],
    !data.cellCount && ["Density", `${plan.density.toFixed(2)}%`],
    data.netCount && ["HPWL", whole(plan.hpwl)],
    plan.routing && ["Routed", whole(plan.routing[0])],
    plan.routing && ["Overflow", whole(plan.routing[1])],
    plan.straps?.power?.length > 0 && ["Unpowered", whole(plan.findings.filter(({ kind }) => kind === "power").length)],
    plan.drop > 0 && ["Drop", `${plan.drop.toPrecision(3)}%`],
    plan.timing && ["WNS", decimal(plan.timing.wns)],
    plan.timing && ["TNS", decimal(plan.timing.tns)],
  ].filter(Boolean);
}

function describePlan(plan) {
  current = plan;
  const verdict = !plan.placed ? "Not placed" : !plan.legal ? "Not legal" : plan.optimal ? "Legal, proven optimal" : "Legal";
  Object.assign(byId("verdict"), { textContent: verdict, className: plan.legal ? "legal" : "" });
  byId("facts").replaceChildren(...terms([
    ["Blocks", whole(data.blocks.length)], data.cellCount && ["Cells", whole(data.cellCount)],
    data.netCount && ["Nets", whole(data.netCount)], ...figuresOf(plan), plan.placer !== "none" && ["Placer", plan.placer],
  ]));
  showFindings();
  showModules();
  showPaths();
  showKey();
  showCost();
  select(view.selected);
}

/** Buttons of which one is pressed. `choices` are [label, action], and the first starts out chosen. */
function radio(group, choices) {
  group.append(...choices.map(([label, action]) => node("button", {
    onclick() {
      for (const button of group.children) button.setAttribute("aria-pressed", button === this);
      action();
      redraw();
    },
  }, label)));
  group.firstChild.click();
}

function showOverlay(name) {
  view.overlay = name;
  const legend = byId("legend");
  legend.hidden = !name;
  if (!name) return;
  const [low, bar, high] = legend.children;
  bar.style.background = `linear-gradient(to right, ${HEAT.map((colour) => `rgb(${colour})`)})`;
  low.textContent = "0";
  const unit = name === "drop" ? "% of the voltage" : current.routing ? " wires per track" : " wire per area";
  high.textContent = name === "density" ? `100% ${data.cellCount ? "cells" : "blocks"}` : overlayPeak(name).toPrecision(3) + unit;
}

function addStages() {
  const figures = data.plans.map((plan, index) => {
    const canvas = node("canvas", { role: "img", ariaLabel: `Floorplan ${index + 1}` });
    stages.push(new Stage(canvas, plan, {
      hover: (thing, event) => hover(data.plans[index], thing, event),
      select(block) {
        view.selected = block;
        describePlan(data.plans[index]);
      },
    }));
    const caption = node("figcaption", { hidden: data.plans.length === 1 },
      node("b", {}, data.captions[index] ?? `${index + 1}`), figuresOf(plan).filter(([term]) => !(term === "Size" && plan.core) && !(term === "HPWL" && plan.timing && plan.routing)).map(([term, value]) => ` · ${["Size", "Density"].includes(term) ? "" : `${term} `}${value}`).join(""));
    return node("figure", {}, caption, canvas);
  });
  byId("stages").append(...figures);
  const show = (shown) => () => {
    for (const figure of figures) figure.hidden = !shown.includes(figure);
    byId("stages").style.gridTemplateColumns = `repeat(${Math.ceil(Math.sqrt(shown.length))}, minmax(0, 1fr))`;
    describePlan(data.plans[figures.indexOf(shown[0])]);
  };
  if (figures.length === 1) return show(figures)();
  radio(byId("candidates"), [["Side by side", show(figures)], ...figures.map((figure, index) => [`${index + 1}`, show([figure])])]);
}

function addControls() {
  const overlays = [["Density", "density"], ["Congestion", "congestion"], ["Voltage drop", "drop"]].filter(([, name]) => current.overlays[name]);
  if (overlays.length) {
    radio(byId("overlays"), [["Blocks", null], ...overlays].map(([label, name]) => [label, () => showOverlay(name)]));
  }
  const layers = { names: "Names", pins: "Pins", rules: "Rules", straps: "Straps", findings: "Violations" };
  if (!Object.values(data.plans[0].straps).flat().length) delete layers.straps;
  for (const [layer, label] of Object.entries(layers)) {
    byId("layers").append(node("button", {
      ariaPressed: "true",
      onclick() {
        this.ariaPressed = view.layers[layer] = !view.layers[layer];
        redraw();
      },
    }, label));
  }
  const zoomBy = (factor) => () => moveCamera(camera.x, camera.y, camera.zoom * factor);
  byId("zoom-in").onclick = zoomBy(1.5);
  byId("zoom-out").onclick = zoomBy(1 / 1.5);
  byId("fit").onclick = () => lookAt(world);

  const field = byId("search");
  field.oninput = () => search(field.value.trim());
  addEventListener("keydown", (event) => {
    if (event.key === "Escape") {
      search(field.value = "");
      select(null);
      field.blur();
    } else if (event.target === field) {
      if (event.key === "Enter") byId("matches").firstChild?.click();
    } else if (event.key === "/") {
      event.preventDefault();
      field.select();
      field.focus();
    } else if (!event.ctrlKey && !event.metaKey) {
      byId({ f: "fit", "+": "zoom-in", "=": "zoom-in", "-": "zoom-out" }[event.key])?.click();
    }
  });
}

function addCharts() {
  const parts = [["Area", chart(["area"])], ["Wirelength", chart(["working", "hpwl"])]]
    .filter(([, svg]) => svg).flatMap(([title, svg]) => [node("h3", {}, title), svg]);
  const key = node("p", { className: "faint" }, "Blue: each stage's best legal layout. Grey: the one at work, legal or not.");
  if (parts.length) byId("convergence").append(node("h2", {}, "Convergence"), ...parts, key);
}

if (current.timing?.paths[0]?.slack < 0) view.path = 0;
document.title = `${data.design} · Quoin`;
byId("design").textContent = data.design;
addStages();
addControls();
addCharts();
addTables();
lookAt(world);
