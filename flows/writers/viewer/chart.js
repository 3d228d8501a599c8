// The convergence curves.

const compact = new Intl.NumberFormat("en", { notation: "compact", maximumSignificantDigits: 4 }).format;

function svgNode(tag, attributes, ...children) {
  const node = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  node.append(...children);
  return node;
}

/** Those of the history's `keys` that have samples, over the share of the search. Null if none has. */
function chart(keys) {
  const [LEFT, RIGHT, TOP, BOTTOM] = [46, 286, 8, 104];
  const values = keys.flatMap((key) => data.history.flatMap((sample) => sample[key] ?? []));
  if (values.length < 2) return null;
  const [least, most] = [Math.min(...values), Math.max(...values)];
  const x = (fraction) => LEFT + fraction * (RIGHT - LEFT);
  const y = (value) => BOTTOM - (BOTTOM - TOP) * (most > least ? (value - least) / (most - least) : 0.5);

  const svg = svgNode("svg", { viewBox: "0 0 288 122", role: "img", "aria-label": `${keys.at(-1)} during the search` });
  for (const value of new Set([least, (least + most) / 2, most])) {
    svg.append(
      svgNode("line", { x1: LEFT, x2: RIGHT, y1: y(value), y2: y(value) }),
      svgNode("text", { x: LEFT - 5, y: y(value) + 3, "text-anchor": "end" }, compact(value)));
  }
  for (const [fraction, anchor, text] of [[0, "start", "0%"], [0.5, "middle", "of the search"], [1, "end", "100%"]]) {
    svg.append(svgNode("text", { x: x(fraction), y: 119, "text-anchor": anchor }, text));
  }
  for (const key of keys) {
    // The pen lifts where a stage has nothing to say, and where the next stage starts afresh.
    const strokes = data.history.map((sample, index) => {
      const before = data.history[index - 1];
      const point = `${x(sample.fraction)},${y(sample[key])}`;
      if (!(key in sample)) return "";
      return before?.stage === sample.stage && key in before ? `L${point}` : `M${point}h0`;
    });
    svg.append(svgNode("path", { class: key, d: strokes.join("") }));
  }
  return svg;
}
