// Wafer maps, with the axes and the notch of the lot's wafer description.

// Viridis, whose lightness rises steadily for every kind of colour vision.
const RAMP = [[68, 1, 84], [59, 82, 139], [33, 145, 140], [94, 201, 98], [253, 231, 37]];

function colour(share) {
  const place = share * (RAMP.length - 1);
  const [from, to] = [RAMP[Math.floor(place)], RAMP[Math.ceil(place)]];
  return `rgb(${from.map((level, at) => Math.round(level + (to[at] - level) * (place % 1)))})`;
}

// One grid for the whole lot, so that a die is in the same place on every map.
function gridOf(dies, { right, up, notch }) {
  const axis = (key) => {
    const places = [...new Set(dies.map((die) => die[key]))].sort((a, b) => a - b);
    const span = places[places.length - 1] - places[0];
    const gap = places.reduce((least, place, at) => (at ? Math.min(least, place - places[at - 1]) : least), Infinity);
    const step = span > 0 ? Math.max(gap, span / 200) : 1;
    return { first: places[0], step, cells: span / step + 1 };
  };
  return { x: axis("x"), y: axis("y"), right, up, notch };
}

// The mark is drawn below the dies, and then turned to its side.
function drawNotch(svg, [kind, side]) {
  const degrees = { bottom: 0, left: 90, top: 180, right: 270 }[side];
  const d = kind === "notch" ? "M45 107l5 -6l5 6z" : "M30 102h40v2.5h-40z";
  add(add(svg, "path", { class: "notch", d, transform: `rotate(${degrees} 50 50)` }), "title", {}, `${kind} at the ${side}`);
}

// `look` gives a die's attributes, its tooltip, and whether it is crossed out.
function drawMap(figure, grid, dies, look) {
  const viewBox = grid.notch ? "-7 -7 114 114" : "0 0 100 100";
  const svg = add(figure, "svg", { viewBox, role: "img", "aria-label": "Wafer map" });
  figure.prepend(svg);
  if (grid.notch) drawNotch(svg, grid.notch);
  const [width, height] = [grid.x, grid.y].map((axis) => 100 / Math.max(axis.cells, 3));
  // Where two site ids share a place, the later one shows.
  const latest = new Map(dies.filter((die) => die.placed).map((die) => [`${die.x},${die.y}`, die]));
  let crosses = "";
  for (const die of latest.values()) {
    const fromCentre = (key) => (die[key] - grid[key].first) / grid[key].step - (grid[key].cells - 1) / 2;
    const x = 50 + ((grid.right ? 1 : -1) * fromCentre("x") - 0.5) * width;
    const y = 50 + ((grid.up ? -1 : 1) * fromCentre("y") - 0.5) * height;
    const { attributes, tip, crossed } = look(die);
    const cell = add(svg, "rect", { x, y, width: width * 0.92, height: height * 0.92, ...attributes });
    add(cell, "title", {}, `site ${die.id} (x ${die.x}, y ${die.y}): ${tip}${die.remark}`);
    const [across, down] = [width * 0.48, height * 0.48];
    if (crossed) crosses += `M${x + width * 0.22} ${y + height * 0.22}l${across} ${down}m0 ${-down}l${-across} ${down}`;
  }
  const weight = Math.min(width, height) / 8;
  add(svg, "path", { class: "cross", d: crosses, stroke: "#000c", "stroke-width": weight * 2.4 });
  add(svg, "path", { class: "cross", d: crosses, stroke: "white", "stroke-width": weight });
}

function verdictLook(die) {
  if (die.passed === null) return { attributes: { class: "unjudged" }, tip: "not judged" };
  if (die.passed) return { attributes: { class: "pass" }, tip: "pass" };
  return { attributes: { class: "fail" }, tip: `${die.failures} failing`, crossed: true };
}

function valueLook(parameter, range) {
  const share = range[0] < range[1] ? scale(range, 0, 1) : () => 0.5;
  return (die) => {
    const result = parameter.byDie.get(die);
    if (!result) return { attributes: { class: "unjudged" }, tip: "no result" };
    return {
      attributes: result.excluded ? { class: "excluded" } : { fill: colour(share(result.value)) },
      tip: `${spell(result.value, 7)} ${result.excluded ?? parameter.units}`,
      crossed: result.failed,
    };
  };
}
