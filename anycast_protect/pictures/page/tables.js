// Sortable tables. All text goes in through textContent, so names never become markup.

const PAGE_ROWS = 100;
const count = (value) => value.toLocaleString("en-US", Math.abs(value) < 1 && value ** 2 > 1e-24 ? { maximumSignificantDigits: 4 } : {});

function make(tag, text, className) {
  const element = document.createElement(tag);
  if (text !== undefined) element.textContent = text;
  if (className) element.className = className;
  return element;
}

function button(text, onclick, className) {
  return Object.assign(make("button", text, className), { onclick });
}

// A column is [heading, row => value], with "bar" as a third item for a share from 0 to 1. With "line",
// it is no column but a line of the full width under each row. A value that is not known is NaN, and
// a column of nothing else is left out.
function table(title, wanted, rows, { pick, sortBy = -1 } = {}) {
  const box = make("div");
  if (!rows.length) return box;
  const known = wanted.filter(([, value]) => rows.some((row) => !Number.isNaN(value(row))));
  const columns = known.filter(([, , kind]) => kind !== "line"), lines = known.filter(([, , kind]) => kind === "line");
  const entries = rows.map((row) => ({
    row,
    cells: columns.map(([, value]) => value(row)),
    below: lines.flatMap(([heading, value]) => (Number.isNaN(value(row)) ? [] : `${heading}: ${value(row)}`)),
  }));
  const numeric = columns.map((_, i) => entries.every(({ cells }) => typeof cells[i] === "number"));
  const collator = new Intl.Collator("en", { numeric: true });
  const grid = make("table"), head = grid.createTHead().insertRow(), body = grid.createTBody();
  const more = make("button", "", "more"), filter = make("input");
  let descending = true, shown = PAGE_ROWS;

  function cell(value, i) {
    if (Number.isNaN(value)) return make("td", "", "number");
    if (columns[i][2] !== "bar") return make("td", numeric[i] ? count(value) : value, numeric[i] ? "number" : "");
    const bar = make("td", value === Infinity ? "no spare" : `${Math.round(100 * value)}%`, "number bar");
    bar.style.setProperty("--fill", `${Math.min(100, 100 * value)}%`);
    bar.classList.toggle("warning", value > 1);
    return bar;
  }

  function rowsOf({ row, cells, below }) {
    const tr = make("tr", undefined, pick ? "pick" : "");
    tr.append(...cells.map(cell));
    if (pick) {
      tr.tabIndex = 0;
      tr.onclick = () => pick(row);
      tr.onkeydown = (event) => {
        if (event.key !== "Enter" && event.key !== " ") return;
        event.preventDefault();
        pick(row);
      };
    }
    return [tr, ...below.map((text) => {
      const path = Object.assign(make("tr", undefined, pick ? "path pick" : "path"), { onclick: tr.onclick });
      path.append(Object.assign(make("td", text), { colSpan: columns.length }));
      return path;
    })];
  }

  function refresh() {
    const compare = numeric[sortBy] ? (a, b) => (a || 0) - (b || 0) || 0 : collator.compare;
    if (sortBy >= 0) entries.sort((a, b) => (descending ? -1 : 1) * compare(a.cells[sortBy], b.cells[sortBy]));
    [...head.cells].forEach((th, i) =>
      th.setAttribute("aria-sort", i !== sortBy ? "none" : descending ? "descending" : "ascending"));
    const sought = filter.value.toLowerCase();
    const matching = sought ? entries.filter((e) => [...e.cells, ...e.below].join(" ").toLowerCase().includes(sought)) : entries;
    body.replaceChildren(...matching.slice(0, shown).flatMap(rowsOf));
    more.hidden = matching.length <= shown;
    more.textContent = `Show all ${count(matching.length)}`;
  }

  columns.forEach(([heading], i) => {
    const th = make("th", undefined, numeric[i] ? "number" : "");
    th.onclick = () => { descending = i === sortBy ? !descending : numeric[i]; sortBy = i; refresh(); };
    th.append(make("button", heading));
    head.append(th);
  });
  Object.assign(filter, { type: "search", placeholder: "Filter", hidden: rows.length <= 30, oninput: refresh });
  filter.setAttribute("aria-label", `Filter ${title}`);
  more.onclick = () => { shown = Infinity; refresh(); };
  const frame = make("div", undefined, "scroll");
  frame.append(grid);
  box.append(make("h3", title), filter, frame, more);
  refresh();
  return box;
}

