// Ties the table, the filter and the charts together.

const byId = (id) => document.getElementById(id);
const lot = JSON.parse(byId("lot").textContent);
const wafers = lot.wafers.map((label) => ({ label, dies: [] }));
const dies = lot.dies.map(([wafer, id, x, y, passed, failures, remark]) => {
  // A coordinate that was not a number in the file reads as 1e23.
  const die = { id, x, y, passed, failures, remark, placed: Math.abs(x) + Math.abs(y) < 1e20 };
  wafers[wafer].dies.push(die);
  return die;
});
const grid = gridOf(dies.filter((die) => die.placed), lot);
const body = document.querySelector("tbody");
const rows = [...body.rows];
let selected = null;

function loadParameter(index) {
  const parameter = JSON.parse(byId(`p${index}`).textContent);
  const bytes = new DataView(Uint8Array.from(atob(parameter.values), (c) => c.charCodeAt(0)).buffer);
  const owners = parameter.dieRuns.flatMap(([first, count]) => dies.slice(first, first + count));
  const results = owners.map((_, at) => ({ value: bytes.getFloat32(4 * at, true) }));
  for (const at of parameter.failed) results[at].failed = true;
  for (const [cause, places] of parameter.excluded) for (const at of places) results[at].excluded = cause;
  return { ...parameter, results, byDie: new Map(owners.map((die, at) => [die, results[at]])) };
}

function show(parameter) {
  for (const id of ["figures", "histogram", "trend", "maps"]) byId(id).replaceChildren();
  const name = parameter.name && parameter.name !== parameter.id ? `: ${parameter.name}` : "";
  byId("name").textContent = parameter.id + name + (parameter.units && ` [${parameter.units}]`);
  const causes = parameter.excluded.map(([cause, places]) => `${places.length} ${cause}`).join(", ");
  byId("causes").textContent = causes && `Excluded: ${causes}`;
  for (const [what, figure] of parameter.figures) {
    const pair = add(byId("figures"), "div");
    add(pair, "dt", {}, what);
    add(pair, "dd", {}, figure);
  }
  const sorted = sortedValues(parameter.results);
  const range = sorted.length ? bulkOf(sorted) : [0, 0];
  if (sorted.length) {
    const view = viewOf(sorted, parameter);
    drawHistogram(byId("histogram"), parameter, view);
    drawTrend(byId("trend"), parameter, wafers, view);
  } else {
    add(byId("histogram"), "p", {}, "Every result is excluded.");
  }
  byId("scale-low").textContent = sorted.length ? (sorted[0] < range[0] ? "\u2264 " : "") + spell(range[0]) : "";
  byId("scale-high").textContent = sorted.length ? (sorted.at(-1) > range[1] ? "\u2265 " : "") + spell(range[1]) : "";
  for (const [wafer, share] of parameter.yields) {
    const figure = add(byId("maps"), "figure");
    add(add(figure, "figcaption", {}, `${wafers[wafer].label} `), "b", {}, share.replace("100.0", "100"));
    drawMap(figure, grid, wafers[wafer].dies, valueLook(parameter, range));
  }
}

function select(row) {
  selected?.removeAttribute("aria-current");
  selected = row;
  byId("detail").hidden = !row;
  if (!row) return;
  row.setAttribute("aria-current", "true");
  show(loadParameter(row.dataset.index));
}

const visibleRows = () => [...body.rows].filter((row) => !row.hidden);

function applyFilter() {
  const words = byId("filter").value.toLowerCase().split(/[\s*]+/);
  const onlyFailing = byId("only-failing").checked;
  rows.forEach((row, at) => {
    const matches = words.every((word) => lot.words[at].includes(word));
    row.hidden = !matches || (onlyFailing && !row.classList.contains("failing"));
  });
  const visible = visibleRows();
  byId("shown").textContent = `${visible.length} of ${rows.length}`;
  if (!selected || selected.hidden) select(visible[0]);
}

// Ascending, then descending, then worst first again. Rows with no figure go last either way.
function sortBy(heading) {
  const order = { none: "ascending", ascending: "descending" }[heading.getAttribute("aria-sort") ?? "none"];
  for (const other of heading.parentNode.cells) other.removeAttribute("aria-sort");
  if (!order) return body.append(...rows);
  heading.setAttribute("aria-sort", order);
  const sign = order === "ascending" ? 1 : -1;
  const names = new Intl.Collator("en", { numeric: true });
  const compare = (a, b) => {
    if (heading.cellIndex === 0) return sign * names.compare(a.textContent, b.textContent);
    if (!a.dataset.key || !b.dataset.key) return !a.dataset.key - !b.dataset.key;
    return sign * (a.dataset.key - b.dataset.key);
  };
  body.append(...[...rows].sort((a, b) => compare(a.cells[heading.cellIndex], b.cells[heading.cellIndex])));
}

body.addEventListener("click", (event) => select(event.target.closest("tr") ?? selected));
body.addEventListener("keydown", (event) => {
  const visible = visibleRows();
  const row = visible[visible.indexOf(event.target) + { ArrowDown: 1, ArrowUp: -1, Enter: 0 }[event.key]];
  if (!row) return;
  event.preventDefault();
  row.focus();
  select(row);
});
for (const button of document.querySelectorAll("thead button")) {
  button.addEventListener("click", () => sortBy(button.parentNode));
}
for (const id of ["filter", "only-failing"]) byId(id).addEventListener("input", applyFilter);
for (const id of ["wafers", "maps"]) byId(id).classList.toggle("few", wafers.length <= 8);
byId("scale").style.background = `linear-gradient(to right, ${RAMP.map((levels) => `rgb(${levels})`)})`;
wafers.forEach((wafer, at) => drawMap(byId("wafers").children[at], grid, wafer.dies, verdictLook));
applyFilter();
