"use strict";
const ROW = 29; // pixels, as in the stylesheet
const MARGIN = 45; // minutes to either side of the trips in view
const CLOSEST = 4; // pixels a minute
const CLOSEST_AT_FIRST = 1.5;
const element = (id) => document.getElementById(id);
const chart = element("chart");
const axis = chart.querySelector(".axis");
const blocks = [...chart.querySelectorAll(".block")];
const rows = [...chart.querySelectorAll(".block .row")].map((node) => {
  const { start, end, base } = node.dataset;
  return { node, base, start: Number(start), end: Number(end) };
});
const room = () => Math.max(chart.clientWidth - axis.firstElementChild.offsetWidth, 100);
const wholeScale = () => room() / (1440 * chart.style.getPropertyValue("--days"));
const screenful = () => Math.max(1, Math.ceil((chart.clientHeight - axis.offsetHeight) / ROW));

let shown = rows;
let scale = 0; // pixels a minute
let usualSpan = 0; // minutes that hold most screenfuls of trips; 0 once the reader has chosen a scale
let followed = 0; // the height that the chart was scrolled to when it last followed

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
  if (!shown.length) return;
  const first = Math.min(Math.floor(followed / ROW), shown.length - 1);
  const [start, end] = extent(first, screenful() + (followed % ROW ? 1 : 0));
  if (usualSpan) setScale(Math.min(room() / Math.max(usualSpan, end - start), CLOSEST_AT_FIRST));
  if (start * scale < chart.scrollLeft || end * scale > chart.scrollLeft + room()) chart.scrollLeft = start * scale;
}

// One scale serves most screenfuls, so that the chart holds still while it is scrolled.
function fitTrips() {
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
  const trip = event.target.closest(".trip");
  if (!trip) return;
  chart.querySelector(".chosen")?.classList.remove("chosen");
  trip.classList.add("chosen");
  element("sheet").textContent = trip.querySelector("pre").textContent;
  element("sheet").hidden = false;
  const [start, end] = [trip.dataset.start * scale, trip.dataset.end * scale];
  if (end < chart.scrollLeft || start > chart.scrollLeft + room()) chart.scrollLeft = start - MARGIN * scale;
}

function step(event) {
  const by = { ArrowDown: 1, ArrowUp: -1 }[event.key];
  let place = shown.findIndex((row) => row.node === event.target);
  if (!by || place < 0) return;
  event.preventDefault();
  do place += by;
  while (shown[place] && !shown[place].base);
  if (!shown[place]) return;
  const lowest = (place + 1) * ROW + axis.offsetHeight - chart.clientHeight;
  chart.scrollTop = Math.min(Math.max(chart.scrollTop, lowest), place * ROW);
  shown[place].node.focus({ preventScroll: true });
}

function filter() {
  const base = element("base").value;
  const words = element("find").value.toLowerCase().split(/\s+/).filter(Boolean);
  const text = (row) => (row.text ??= row.node.querySelector("pre").textContent.toLowerCase());
  const counts = new Map(blocks.map((block) => [block, 0]));
  shown = rows.filter((row) => {
    const fits = (base === "" || row.base === base) && words.every((word) => text(row).includes(word));
    if (row.node.hidden === fits) row.node.hidden = !fits;
    if (fits) counts.set(row.node.parentNode, counts.get(row.node.parentNode) + 1);
    return fits;
  });
  for (const [block, count] of counts) {
    block.hidden = !count;
    block.style.setProperty("--rows", count);
  }
  const trips = (some) => some.filter((row) => row.base).length.toLocaleString("en");
  element("count").textContent = shown.length < rows.length ? `${trips(shown)} of ${trips(rows)} pairings` : "";
  chart.scrollTop = 0;
  fitTrips();
}

chart.addEventListener("scroll", () => chart.scrollTop !== followed && follow());
chart.addEventListener("focusin", choose);
chart.addEventListener("click", choose);
chart.addEventListener("keydown", step);
addEventListener("resize", () => usualSpan && fitTrips());
element("in").addEventListener("click", () => zoom(scale * 1.6));
element("out").addEventListener("click", () => zoom(scale / 1.6));
element("whole").addEventListener("click", fitTrips);
element("fit").addEventListener("click", () => zoom(0));
element("base").addEventListener("change", filter);
element("find").addEventListener("input", filter);
element("controls").hidden = false;
fitTrips();
