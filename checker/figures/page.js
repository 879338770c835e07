// Draws a derivation from its table of steps. Only what is unfolded is in the document.
"use strict";

/** @typedef {{text: string, status: string, rule: number, premises: number[]}} Step */
/** @typedef {{roots: number[], steps: Step[], rules: {name: string, text: string}[]}} Table */

/**
 * @param {string} id
 * @returns {HTMLElement}
 */
function byId(id) {
  return /** @type {HTMLElement} */ (document.getElementById(id));
}

/** @type {Table} */
const table = JSON.parse(byId("derivation").textContent || "");
const search = /** @type {HTMLInputElement} */ (byId("search"));

// A step that is used many times is drawn each time, so unfolding needs a bound.
const FIRST_SHOWN = 60;
const MOST_SHOWN = 12000;

/**
 * @param {Element} parent
 * @param {string} tag
 * @param {string} className
 * @param {string} [text]
 * @returns {HTMLElement}
 */
function append(parent, tag, className, text = "") {
  const element = parent.appendChild(document.createElement(tag));
  element.className = className;
  element.textContent = text;
  return element;
}

/**
 * @param {Element} item
 * @returns {Step}
 */
function stepOf(item) {
  return table.steps[Number(item.getAttribute("data-step"))];
}

/**
 * @param {Element} list
 * @param {number} place
 */
function addItem(list, place) {
  const step = table.steps[place];
  const item = append(list, "li", "");
  item.dataset.step = String(place);
  const row = append(item, "div", `step ${step.status}`);
  if (step.premises.length > 0) {
    const toggle = append(row, "button", "");
    toggle.setAttribute("aria-label", "Premises");
    toggle.setAttribute("aria-expanded", "false");
  } else {
    append(row, "span", "leaf");
  }
  if (step.rule >= 0) {
    append(row, "span", "name", table.rules[step.rule].name);
  }
  append(row, "span", "text", step.text);
}

/**
 * @param {Element} item
 * @param {boolean} isOpen
 * @returns {Element[]} The items of its premises, if it is now unfolded.
 */
function setOpen(item, isOpen) {
  const premises = stepOf(item).premises;
  if (premises.length === 0) {
    return [];
  }
  item.children[0].children[0].setAttribute("aria-expanded", String(isOpen));
  if (!isOpen) {
    item.children[1]?.remove();
    return [];
  }
  if (item.children.length === 1) {
    const list = append(item, "ul", "");
    premises.forEach((place) => addItem(list, place));
  }
  return [...item.children[1].children];
}

/** @returns {Element[]} */
function rootItems() {
  return [...byId("tree").children];
}

/**
 * Breadth first, until about this many steps are shown.
 * @param {number} most
 */
function unfold(most) {
  const items = rootItems();
  for (let next = 0; next < items.length && items.length < most; ++next) {
    items.push(...setOpen(items[next], true));
  }
}

/** @type {number[]} For each step, the first that it is a premise of. */
const parents = [];
table.steps.forEach((step, place) => step.premises.forEach((premise) => {
  parents[premise] = parents[premise] ?? place;
}));

/**
 * Unfolds the way to a step, and scrolls there.
 * @param {number} place
 * @returns {Element} Its row.
 */
function reveal(place) {
  const path = [place];
  while (!table.roots.includes(path[path.length - 1])) {
    path.push(parents[path[path.length - 1]]);
  }
  let items = rootItems();
  let item = items[0];
  for (const next of path.reverse()) {
    item = items.find((each) => stepOf(each) === table.steps[next]) ?? item;
    items = next === place ? [] : setOpen(item, true);
  }
  item.children[0].scrollIntoView({ block: "nearest" });
  return item.children[0];
}

/** @type {number[]} */
let matches = [];
let current = 0;

/** @param {number} distance */
function moveToMatch(distance) {
  document.querySelector(".found")?.classList.remove("found");
  if (matches.length === 0) {
    byId("count").textContent = search.value === "" ? "" : "no match";
    return;
  }
  current = (current + distance + matches.length) % matches.length;
  reveal(matches[current]).classList.add("found");
  byId("count").textContent = `${current + 1} of ${matches.length}`;
}

search.addEventListener("input", () => {
  const wanted = search.value.toLowerCase();
  /** @param {Step} step */
  const fits = (step) =>
    `${table.rules[step.rule]?.name ?? ""} ${step.text}`.toLowerCase().includes(wanted);
  matches = wanted === "" ? [] : [...table.steps.keys()].filter((place) => fits(table.steps[place]));
  current = 0;
  moveToMatch(0);
});
search.addEventListener("keydown", (event) => {
  if (event.key === "Enter") {
    moveToMatch(event.shiftKey ? -1 : 1);
  }
});
byId("next").addEventListener("click", () => moveToMatch(1));
byId("previous").addEventListener("click", () => moveToMatch(-1));
byId("unfold").addEventListener("click", () => unfold(MOST_SHOWN));
byId("fold").addEventListener("click", () => rootItems().forEach((item) => setOpen(item, false)));

byId("tree").addEventListener("click", (event) => {
  const toggle = /** @type {Element} */ (event.target).closest("button");
  const item = toggle?.closest("li");
  if (toggle && item) {
    setOpen(item, toggle.getAttribute("aria-expanded") === "false");
  }
});
for (const kind of ["mouseover", "focusin"]) {
  document.addEventListener(kind, (event) => {
    const item = /** @type {Element} */ (event.target).closest(".step")?.parentElement;
    const rule = item ? table.rules[stepOf(item).rule] : undefined;
    byId("rule").textContent = rule?.text ?? "";
    byId("rule").hidden = rule === undefined;
  });
}

table.roots.forEach((place) => addItem(byId("tree"), place));
unfold(FIRST_SHOWN);
const failure = table.steps.findIndex((step) => step.status === "fails");
if (failure >= 0) {
  reveal(failure);
}
