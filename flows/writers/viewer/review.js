// What a design review asks: a macro's dataflow and costs, a path's stages, and the terms of a plan.

const label = (term) => term[0].toUpperCase() + term.slice(1).replace("_", " ");

/** The first row is the heading. */
function table(rows) {
  const line = (cells, index) => node("tr", {}, ...cells.map((cell) => node(index ? "td" : "th", {}, cell)));
  return node("table", {}, ...rows.map(line));
}

function reviewOf(plan, block) {
  const flowButton = ({ name, kind, macro, isOutgoing, bits, hops }) => node("button", {
    onclick() { if (macro >= 0) goTo(macro); },
  }, node("span", {}, `${isOutgoing ? "to" : "from"} ${kind} ${name}`),
  node("span", { className: "faint" }, `${bits} bit${bits === 1 ? "" : "s"}, ${hops} hop${hops === 1 ? "" : "s"}`));
  const flows = data.blocks[block].dataflow?.map(flowButton) ?? [];
  const figures = plan.macroFigures?.[block].map(([term, value]) => [label(term), decimal(value)]) ?? [];
  return [
    ...(flows.length ? [node("h3", {}, "Dataflow, with register hops"), node("div", { className: "list" }, ...flows)] : []),
    ...(figures.length ? [node("h3", {}, "What it costs here"), details(figures)] : []),
  ];
}

function stageTable({ stages: steps, required }) {
  const rows = steps.map(({ pin, master, length, wire, cell }) => [
    node("span", { title: pin }, master || pin), whole(length), wire.toFixed(3), cell.toFixed(3)]);
  return table([["Stage", "Length", "Wire", "Cell"], ...rows, ["Required at", "", "", required.toFixed(3)]]);
}

function showCost() {
  const costs = current.cost?.filter(([, value]) => value).map(([term, value]) => [label(term), whole(value)]) ?? [];
  byId("cost").replaceChildren(...(costs.length ? [node("h2", {}, "Cost"), details(costs)] : []));
}

function addTables() {
  byId("tables").append(...data.tables.map(({ title, rows }) => node("div", {}, node("h2", {}, title), table(rows))));
}
