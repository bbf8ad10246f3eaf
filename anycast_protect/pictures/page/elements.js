// Text and elements. All text goes in through textContent, so names never become markup.

const byId = (id) => document.getElementById(id);
const total = (values) => values.reduce((sum, value) => sum + value, 0);
const highest = (values) => values.reduce((most, value) => Math.max(most, value), 0);

const [DECIMALS, DIGITS] = [{}, { maximumSignificantDigits: 4 }].map((options) => new Intl.NumberFormat("en-US", options));
const count = (value) => (Math.abs(value) < 1e-12 ? "0" : (Math.abs(value) < 1 ? DIGITS : DECIMALS).format(value));

function listed(names, most = Infinity) {
  const shown = names.length > most ? [...names.slice(0, most), `${count(names.length - most)} more`] : names;
  return shown.length > 1 ? `${shown.slice(0, -1).join(", ")} and ${shown.at(-1)}` : shown.join("");
}

// Text as it is searched, so that what is shown can be typed: "malaga -> 1200" finds "Málaga → 1,200".
const folded = (text) => text.normalize("NFKD").toLowerCase()
  .replace(/[\u0300-\u036f,]/g, "").replace(/→|->/g, ">").replaceAll("–", "-").replaceAll("×", "x").replace(/\s+/g, " ").trim();

function make(tag, text, className) {
  const element = document.createElement(tag);
  if (text !== undefined) element.textContent = text;
  if (className) element.className = className;
  return element;
}

// Parts that do not apply are false, 0 or null.
function group(parts, className) {
  const box = make("div", undefined, className);
  box.append(...parts.filter(Boolean));
  return box;
}

const button = (text, onclick, className) => Object.assign(make("button", text, className), { onclick });
const actions = (...buttons) => group(buttons, "actions");
const paragraph = (...sentences) => make("p", sentences.filter(Boolean).join(" "));
const hint = (text) => make("p", text, "hint");
const warning = (text) => make("p", text, "warning");

