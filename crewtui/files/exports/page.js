"use strict";
const ROW = 29; // pixels, as in the stylesheet
const MARGIN = 45; // minutes to either side of the trips in view
const CLOSEST = 4; // pixels a minute
const CLOSEST_AT_FIRST = 1.5;
const SPARE_ROWS = 12; // above and below the view
const ENTITIES = { "&lt;": "<", "&gt;": ">", "&quot;": '"', "&#x27;": "'", "&amp;": "&" };
const unescaped = (html) => html.replace(/&[#\w]+;/g, (entity) => ENTITIES[entity]);
const element = (id) => document.getElementById(id);
const chart = element("chart");
const axis = chart.querySelector(".axis");
const body = element("rows");
// While scripts run, the rows are mere text. Only those near the view are made into elements.
const rows = (element("source").textContent.match(/<div class="row[^]*?<\/pre><\/div>/g) ?? []).map((html) => {
  const [, start, end, base] = html.match(/data-start="(\d+)" data-end="(\d+)" data-base="([^"]*)"/);
  return { html, base: unescaped(base), start: Number(start), end: Number(end), node: null };
});
element("source").remove();
const room = () => Math.max(chart.clientWidth - axis.firstElementChild.offsetWidth, 100);
const wholeScale = () => room() / (1440 * chart.style.getPropertyValue("--days"));
const screenful = () => Math.max(1, Math.ceil((chart.clientHeight - axis.offsetHeight) / ROW));

let shown = rows;
let drawn = [];
let chosen = null;
let scale = 0; // pixels a minute
let usualSpan = 0; // minutes that hold most screenfuls of trips; 0 once the reader has chosen a scale
let followed = 0; // the height that the chart was scrolled to when it last followed

function nodeOf(row) {
  if (!row.node) {
    const holder = document.createElement("template");
    holder.innerHTML = row.html;
    row.node = holder.content.firstChild;
    row.node.classList.toggle("chosen", row === chosen);
  }
  return row.node;
}

// Rows that stay are not touched, so that one of them can keep the focus.
function draw(first, end) {
  const wanted = new Set(shown.slice(first, end));
  for (const row of drawn.filter((row) => !wanted.has(row))) {
    row.node.remove();
    row.node = null;
  }
  drawn = [...wanted];
  let next = body.firstChild;
  for (const node of drawn.map(nodeOf)) {
    if (node === next) next = node.nextSibling;
    else body.insertBefore(node, next);
  }
  body.style.paddingTop = `${first * ROW}px`;
}

function extent(first, count) {
  const some = shown.slice(first, first + count);
  return [Math.min(...some.map((row) => row.start)) - MARGIN, Math.max(...some.map((row) => row.end)) + MARGIN];
}

function setScale(wanted) {
  const next = Math.max(wholeScale(), Math.min(wanted, CLOSEST));
  if (next !== scale) chart.style.setProperty("--m", `${(scale = next)}px`);
}

// Brings the trips of the rows in view into view in time too.
function follow() {
  followed = chart.scrollTop;
  const first = Math.min(Math.floor(followed / ROW), shown.length - 1);
  draw(Math.max(0, first - SPARE_ROWS), first + screenful() + SPARE_ROWS);
  if (!shown.length) return;
  const [start, end] = extent(first, screenful() + (followed % ROW ? 1 : 0));
  if (usualSpan) setScale(Math.min(room() / Math.max(usualSpan, end - start), CLOSEST_AT_FIRST));
  if (start * scale < chart.scrollLeft || end * scale > chart.scrollLeft + room()) chart.scrollLeft = start * scale;
}

// One scale serves most screenfuls, so that the chart holds still while it is scrolled.
function fitTrips() {
  body.style.height = `${shown.length * ROW}px`;
  const count = screenful();
  const spans = [];
  for (let first = 0; first < shown.length; first += count) {
    const [start, end] = extent(first, count + 1);
    spans.push(end - start);
  }
  usualSpan = spans.sort((a, b) => a - b)[Math.floor(0.9 * (spans.length - 1))] ?? 1440;
  follow();
}

function zoom(wanted) {
  const middle = (chart.scrollLeft + room() / 2) / scale;
  usualSpan = 0;
  setScale(wanted);
  chart.scrollLeft = middle * scale - room() / 2;
}

function choose(event) {
  const row = drawn.find((row) => row.node.contains(event.target));
  if (!row) return;
  chosen?.node?.classList.remove("chosen");
  (chosen = row).node.classList.add("chosen");
  element("sheet").textContent = row.node.querySelector("pre").textContent;
  element("sheet").hidden = false;
  const [start, end] = [row.start * scale, row.end * scale];
  if (end < chart.scrollLeft || start > chart.scrollLeft + room()) chart.scrollLeft = start - MARGIN * scale;
}

function step(event) {
  const by = { ArrowDown: 1, ArrowUp: -1 }[event.key];
  const place = shown.indexOf(chosen) + by;
  if (!by || !shown[place]) return;
  event.preventDefault();
  const lowest = (place + 1) * ROW + axis.offsetHeight - chart.clientHeight;
  chart.scrollTop = Math.min(Math.max(chart.scrollTop, lowest), place * ROW);
  follow();
  shown[place].node.focus({ preventScroll: true });
}

function filter() {
  const base = element("base").value;
  const words = element("find").value.toLowerCase().split(/\s+/).filter(Boolean);
  const text = (row) => (row.text ??= unescaped(row.html.match(/<pre hidden>([^<]*)/)[1]).toLowerCase());
  shown = rows.filter((row) => (base === "" || row.base === base) && words.every((word) => text(row).includes(word)));
  const trips = (some) => some.filter((row) => row.base).length.toLocaleString("en");
  element("count").textContent = shown.length < rows.length ? `${trips(shown)} of ${trips(rows)} pairings` : "";
  chart.scrollTop = 0;
  fitTrips();
}

chart.addEventListener("scroll", () => chart.scrollTop !== followed && follow());
chart.addEventListener("focusin", choose);
chart.addEventListener("click", choose);
chart.addEventListener("keydown", step);
addEventListener("resize", () => (usualSpan ? fitTrips() : follow()));
addEventListener("beforeprint", () => draw(0, shown.length));
addEventListener("afterprint", follow);
element("in").addEventListener("click", () => zoom(scale * 1.6));
element("out").addEventListener("click", () => zoom(scale / 1.6));
element("whole").addEventListener("click", fitTrips);
element("fit").addEventListener("click", () => zoom(0));
element("base").addEventListener("change", filter);
element("find").addEventListener("input", filter);
element("controls").hidden = false;
fitTrips();
