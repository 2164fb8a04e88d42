// The histogram and the trend. Users' text only ever goes in through textContent.

const CHART = { width: 340, height: 190, left: 50, right: 330, top: 16, bottom: 168 };

function add(parent, tag, attributes = {}, text = "") {
  const isSvg = tag === "svg" || parent instanceof SVGElement;
  const node = isSvg ? document.createElementNS("http://www.w3.org/2000/svg", tag) : document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  node.textContent = text;
  return parent.appendChild(node);
}

function spell(value, digits = 5) {
  const rounded = Number(value.toPrecision(digits));
  const size = Math.abs(rounded);
  return size === 0 || (size >= 1e-3 && size < 1e6) ? String(rounded) : rounded.toExponential().replace("+", "");
}

function quantile(sorted, share) {
  const place = (sorted.length - 1) * share;
  const below = sorted[Math.floor(place)];
  return below + (sorted[Math.ceil(place)] - below) * (place % 1);
}

function sortedValues(results) {
  return Float64Array.from(results.filter((result) => !result.excluded), (result) => result.value).sort();
}

// The range of the values without far outliers, one of which would squeeze all the rest into a line.
function bulkOf(sorted) {
  const [low, high] = [quantile(sorted, 0.1), quantile(sorted, 0.9)];
  const reach = 3 * (high - low) || Infinity;
  const near = sorted.filter((value) => value >= low - reach && value <= high + reach);
  return [near[0], near[near.length - 1]];
}

// The bulk, and each limit that is near enough to leave it a shape.
function viewOf(sorted, parameter) {
  let [low, high] = bulkOf(sorted);
  const spread = high - low || Math.abs(high) / 10 || 1;
  const middle = (low + high) / 2;
  for (const limit of [parameter.low, parameter.high]) {
    if (limit !== null && Math.abs(limit - middle) < 6 * spread) {
      [low, high] = [Math.min(low, limit), Math.max(high, limit)];
    }
  }
  const margin = (high - low || spread) / 16;
  return [low - margin, high + margin];
}

function scale([low, high], from, to) {
  return (value) => from + (to - from) * Math.min(1, Math.max(0, (value - low) / (high - low)));
}

function ticks([low, high], most, leastStep = 0) {
  const decade = 10 ** Math.floor(Math.log10((high - low) / most));
  const round = [1, 2, 5, 10, 20].map((factor) => factor * decade).find((step) => (high - low) / step <= most);
  const step = Math.max(round, leastStep);
  const first = Math.ceil(low / step);
  return Array.from({ length: Math.floor(high / step) - first + 1 }, (_, at) => (first + at) * step);
}

function chart(parent, label, range, leastStep) {
  const svg = add(parent, "svg", { viewBox: `0 0 ${CHART.width} ${CHART.height}`, role: "img", "aria-label": label });
  const y = scale(range, CHART.bottom, CHART.top);
  for (const tick of ticks(range, 6, leastStep)) {
    add(svg, "path", { class: "grid", d: `M${CHART.left} ${y(tick)}H${CHART.right}` });
    add(svg, "text", { x: CHART.left - 4, y: y(tick) + 3, "text-anchor": "end" }, spell(tick, 8));
  }
  return [svg, y];
}

function drawHistogram(parent, parameter, view) {
  const kept = parameter.results.filter((result) => !result.excluded);
  const count = Math.min(48, Math.max(16, Math.round(2 * Math.sqrt(kept.length))));
  const bins = Array.from({ length: count }, () => ({ inside: 0, fail: 0 }));
  const binOf = scale(view, 0, count - 1e-9);
  const beyond = [0, 0];
  for (const { value, failed } of kept) {
    if (value < view[0] || value > view[1]) beyond[Number(value > view[1])]++;
    else bins[Math.floor(binOf(value))][failed ? "fail" : "inside"]++;
  }
  const tallest = Math.max(1, ...bins.map((bin) => bin.inside + bin.fail));
  const [svg, y] = chart(parent, "Histogram", [0, tallest * 1.1], 1);
  const x = scale(view, CHART.left, CHART.right);
  const width = (CHART.right - CHART.left) / count;
  bins.forEach(({ inside, fail }, at) => {
    for (const [kind, from, to] of [["inside", 0, inside], ["fail", inside, inside + fail]]) {
      if (to === from) continue;
      const height = Math.max(1.5, y(from) - y(to));
      const box = { class: kind, x: CHART.left + at * width, y: y(from) - height, width: width - 0.6, height };
      add(add(svg, "rect", box), "title", {}, String(to - from));
    }
  });
  for (const tick of ticks(view, 5)) {
    add(svg, "text", { x: x(tick), y: CHART.bottom + 14, "text-anchor": "middle" }, spell(tick, 8));
  }
  [["low", parameter.low], ["high", parameter.high]].forEach(([name, limit], side) => {
    const edge = { x: side ? CHART.right : CHART.left, "text-anchor": side ? "end" : "start" };
    if (beyond[side]) add(svg, "text", { ...edge, y: CHART.top + 10, class: "beyond" }, `${beyond[side]} off scale`);
    if (limit === null) return;
    const visible = limit >= view[0] && limit <= view[1];
    if (visible) add(svg, "path", { class: "limit", d: `M${x(limit)} ${CHART.top}V${CHART.bottom}` });
    const label = `${name} ${spell(limit)}${visible ? "" : " (off scale)"}`;
    add(svg, "text", { ...edge, y: CHART.top - 5, class: "limit-label" }, label);
  });
}

function drawTrend(parent, parameter, wafers, view) {
  const [svg, y] = chart(parent, "Trend by wafer", view);
  const pitch = (CHART.right - CHART.left) / wafers.length;
  const labelWidth = 8 + 6.5 * Math.min(10, Math.max(...wafers.map((wafer) => wafer.label.length)));
  const medians = [];
  wafers.forEach((wafer, at) => {
    const x = CHART.left + (at + 0.5) * pitch;
    if (at % Math.ceil(labelWidth / pitch) === 0) {
      const label = wafer.label.length > 10 ? `\u2026${wafer.label.slice(-9)}` : wafer.label;
      add(svg, "text", { x, y: CHART.bottom + 14, "text-anchor": "middle" }, label);
    }
    const sorted = sortedValues(wafer.dies.flatMap((die) => parameter.byDie.get(die) ?? []));
    if (!sorted.length) return;
    const [min, lower, median, upper, max] = [0, 0.25, 0.5, 0.75, 1].map((share) => quantile(sorted, share));
    const box = add(svg, "g", { class: "box" });
    const half = Math.min(12, pitch * 0.35);
    add(box, "title", {}, `${wafer.label}: median ${spell(median)}, from ${spell(min)} to ${spell(max)}`);
    add(box, "path", { class: "range", d: `M${x} ${y(min)}V${y(max)}` });
    add(box, "rect", { class: "pass", x: x - half, width: 2 * half, y: y(upper), height: y(lower) - y(upper) });
    add(box, "circle", { cx: x, cy: y(median), r: 1.8 });
    medians.push(`${x},${y(median)}`);
  });
  add(svg, "polyline", { class: "medians", points: medians.join(" ") });
  for (const limit of [parameter.low, parameter.high]) {
    if (limit !== null && limit >= view[0] && limit <= view[1]) {
      add(svg, "path", { class: "limit", d: `M${CHART.left} ${y(limit)}H${CHART.right}` });
    }
  }
}
