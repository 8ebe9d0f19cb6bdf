"use strict";
const element = (id) => document.getElementById(id);
const chart = element("chart");
const trips = [...chart.querySelectorAll(".trip")];
const room = () => chart.clientWidth - chart.querySelector(".label").offsetWidth;
const fitting = () => Math.max(room(), 100) / (1440 * chart.style.getPropertyValue("--days"));
let scale = 0; // pixels a minute

function zoom(wanted) {
  const middle = scale && (chart.scrollLeft + room() / 2) / scale;
  scale = Math.max(fitting(), Math.min(wanted, 4));
  chart.style.setProperty("--m", `${scale}px`);
  chart.classList.toggle("far", scale < 0.4);
  chart.classList.toggle("farther", scale < 0.1);
  chart.scrollLeft = middle * scale - room() / 2;
}

function choose(trip) {
  chart.querySelector(".chosen")?.classList.remove("chosen");
  trip.classList.add("chosen");
  element("sheet").textContent = trip.querySelector("pre").textContent;
  element("sheet").hidden = false;
}

function reveal(trip) {
  const duties = trip.querySelectorAll(".duty");
  const last = duties[duties.length - 1];
  if (last.offsetLeft + last.offsetWidth < chart.scrollLeft || duties[0].offsetLeft > chart.scrollLeft + room()) {
    chart.scrollLeft = duties[0].offsetLeft - 20;
  }
}

function filter() {
  const base = element("base").value;
  const words = element("find").value.toLowerCase().split(/\s+/);
  for (const trip of trips) {
    const text = trip.querySelector("pre").textContent.toLowerCase();
    trip.hidden = (base !== "" && trip.dataset.base !== base) || !words.every((word) => text.includes(word));
  }
  const first = trips.find((trip) => !trip.hidden);
  if (first) reveal(first);
}

for (const trip of trips) {
  for (const event of ["focus", "click"]) trip.addEventListener(event, () => (choose(trip), reveal(trip)));
}
element("in").addEventListener("click", () => zoom(scale * 1.6));
element("out").addEventListener("click", () => zoom(scale / 1.6));
element("fit").addEventListener("click", () => zoom(0));
element("base").addEventListener("change", filter);
element("find").addEventListener("input", filter);
element("controls").hidden = false;
zoom(0.9);
