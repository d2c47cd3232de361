// Tooltips, the switch between situations, zoom and sorting. Users' text only ever goes into textContent.
"use strict";

const MOST_ZOOM = 64;

function all(selector, within = document) {
  return [...within.querySelectorAll(selector)];
}

function showTip(event) {
  const tip = document.getElementById("tip");
  const owner = event.target.closest("[data-tip]");
  tip.hidden = !owner;
  if (!owner) return;
  tip.textContent = owner.dataset.tip;
  const beside = (at, size, room) => Math.max(0, at + size + 24 > room ? at - size - 12 : at + 12);
  tip.style.left = "0";
  tip.style.top = `${beside(event.clientY, tip.offsetHeight, innerHeight)}px`;
  tip.style.left = `${beside(event.clientX, tip.offsetWidth, innerWidth)}px`;
}

// Every picture follows, so that the page never shows two situations at once.
function showView(view) {
  for (const part of all("[data-view]")) part.classList.toggle("off", part.dataset.view !== view);
  for (const button of all("[data-show]")) button.setAttribute("aria-pressed", button.dataset.show === view);
}

function makeZoomable(drawing) {
  const picture = drawing.querySelector(".picture");
  const { width, height } = picture.viewBox.baseVal;
  const sight = { x: width / 2, y: height / 2, zoom: 1 };
  const clamp = (value, least, most) => Math.min(Math.max(value, least), most);
  const unitsAPixel = () => width / sight.zoom / picture.getBoundingClientRect().width;

  function look(x, y, zoom) {
    sight.zoom = clamp(zoom, 1, MOST_ZOOM);
    const [across, down] = [width / sight.zoom, height / sight.zoom];
    sight.x = clamp(x, across / 2, width - across / 2);
    sight.y = clamp(y, down / 2, height - down / 2);
    picture.setAttribute("viewBox", `${sight.x - across / 2} ${sight.y - down / 2} ${across} ${down}`);
    picture.style.setProperty("--shrink", 1 / sight.zoom);
    picture.classList.toggle("zoomed", sight.zoom > 1);
    for (const name of all("[data-from-zoom]", picture)) {
      name.classList.toggle("off", name.dataset.fromZoom > sight.zoom);
    }
  }

  for (const button of all("[data-zoom]", drawing)) {
    button.addEventListener("click", () => look(sight.x, sight.y, sight.zoom * button.dataset.zoom));
  }
  picture.addEventListener("dblclick", (event) => {
    const at = new DOMPoint(event.clientX, event.clientY).matrixTransform(picture.getScreenCTM().inverse());
    look(at.x, at.y, sight.zoom * 2);
  });
  picture.addEventListener("pointermove", (event) => {
    if (event.buttons !== 1) return;
    look(sight.x - event.movementX * unitsAPixel(), sight.y - event.movementY * unitsAPixel(), sight.zoom);
  });
}

// Numbers come before words, such as "unlimited", and the first click on numbers puts the largest on top.
function sortBy(heading) {
  const state = heading.getAttribute("aria-sort");
  const descends = state ? state === "ascending" : heading.classList.contains("number");
  for (const other of heading.parentElement.children) other.removeAttribute("aria-sort");
  heading.setAttribute("aria-sort", descends ? "descending" : "ascending");
  const body = heading.closest("table").tBodies[0];
  const collator = new Intl.Collator(undefined, { numeric: true });
  const keyed = [...body.rows].map((row) => {
    const cell = row.cells[heading.cellIndex];
    const number = Number(cell.dataset.value ?? (cell.textContent ? Infinity : -Infinity));
    return { row, text: cell.textContent, number };
  });
  const rising = (one, other) => one.number - other.number || collator.compare(one.text, other.text);
  keyed.sort((one, other) => (descends ? rising(other, one) : rising(one, other)));
  body.append(...keyed.map(({ row }) => row));
}

document.body.addEventListener("pointermove", showTip);
document.body.addEventListener("pointerdown", showTip);
document.addEventListener("scroll", () => (document.getElementById("tip").hidden = true));
for (const button of all("[data-show]")) button.addEventListener("click", () => showView(button.dataset.show));
for (const button of all("th button")) button.addEventListener("click", () => sortBy(button.parentElement));
all(".zooms").forEach(makeZoomable);
