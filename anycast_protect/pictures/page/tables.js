// Tables that sort and filter.

const PAGE_ROWS = 100;  // more at first would make a large plan slow to open
const UNFILTERED_ROWS = 30;  // so few are read sooner than filtered
const LONG_WORD = /\S{13}/;  // which may be broken, lest it widen its column
const collator = new Intl.Collator("en", { numeric: true });

// On paper, every table has all its rows.
let isPrinting = false;
function setPrinting(value) {
  if (isPrinting === value) return;
  isPrinting = value;
  for (const box of document.querySelectorAll(".table")) box.refresh();
}
addEventListener("beforeprint", () => setPrinting(true));
addEventListener("afterprint", () => setPrinting(false));
matchMedia("print").onchange = ({ matches }) => setPrinting(matches);

function cellText(value, kind) {
  if (typeof value !== "number") return value;
  if (Number.isNaN(value)) return "";
  return kind !== "bar" ? count(value) : value === Infinity ? "no spare" : `${Math.round(100 * value)}%`;
}

// A column is [heading, row => value, kind]. The kind "bar" is a share from 0 to 1, "sum" has a total,
// and "line" is no column but a line of the full width under each row. A value that is not known is NaN,
// and a column of nothing else is left out. `onFilter` gets the rows that match, or null for no filter.
function table(title, wanted, rows, { pick, sortBy, note, onFilter } = {}) {
  if (!rows.length) return make("div");
  const known = wanted.filter(([, value]) => rows.some((row) => !Number.isNaN(value(row))));
  const columns = known.filter(([, , kind]) => kind !== "line"), lines = known.filter(([, , kind]) => kind === "line");
  const entries = rows.map((row) => ({
    row,
    cells: columns.map(([, value]) => value(row)),
    below: lines.flatMap(([heading, value]) => (Number.isNaN(value(row)) ? [] : `${heading}: ${value(row)}`)),
  }));
  const numeric = columns.map((_, i) => entries.every(({ cells }) => typeof cells[i] === "number"));
  const grid = make("table"), head = grid.createTHead().insertRow(), body = grid.createTBody();
  const foot = columns.some(([, , kind]) => kind === "sum") && grid.createTFoot().insertRow();
  const more = make("button", "", "more"), filter = make("input"), status = hint("");
  let sorted = columns.findIndex(([heading]) => heading === sortBy), descending = true, shown = PAGE_ROWS;

  const textOf = (entry) =>
    (entry.text ??= folded([...entry.cells.map((value, i) => cellText(value, columns[i][2])), ...entry.below].join(" ")));

  function cell(value, i) {
    const kind = columns[i][2], text = cellText(value, kind);
    const td = make("td", text, numeric[i] ? "number" : LONG_WORD.test(text) ? "long" : "");
    if (kind === "bar" && !Number.isNaN(value)) {
      td.style.setProperty("--fill", `${Math.min(100, 100 * value)}%`);
      td.classList.add("bar");
      td.classList.toggle("warning", value > 1);
    }
    return td;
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

  function sort() {
    const compare = numeric[sorted] ? (a, b) => (a || 0) - (b || 0) || 0 : (a, b) => collator.compare(a || "", b || "");
    if (sorted >= 0) entries.sort((a, b) => (descending ? -1 : 1) * compare(a.cells[sorted], b.cells[sorted]));
    [...head.cells].forEach((th, i) =>
      th.setAttribute("aria-sort", i !== sorted ? "none" : descending ? "descending" : "ascending"));
    refresh();
  }

  function refresh() {
    const sought = folded(filter.value), matching = sought ? entries.filter((entry) => textOf(entry).includes(sought)) : entries;
    body.replaceChildren(...matching.slice(0, isPrinting ? Infinity : shown).flatMap(rowsOf));
    if (foot) {
      const sum = (i) => (columns[i][2] === "sum" ? total(matching.map(({ cells }) => cells[i])) : NaN);
      foot.replaceChildren(...columns.map((_, i) => cell(i ? sum(i) : "Total", i)));
    }
    status.hidden = !sought;
    status.textContent = `Rows with “${filter.value.trim()}”: ${count(matching.length)} of ${count(entries.length)}.`;
    more.hidden = matching.length <= shown;
    more.textContent = `Show all ${count(matching.length)}`;
    return sought ? matching.map(({ row }) => row) : null;
  }

  columns.forEach(([heading], i) => {
    const th = make("th", undefined, numeric[i] ? "number" : "");
    th.onclick = () => { descending = i === sorted ? !descending : numeric[i]; sorted = i; sort(); };
    th.append(make("button", heading));
    head.append(th);
  });
  Object.assign(filter, { type: "search", placeholder: "Filter", hidden: rows.length <= UNFILTERED_ROWS && !onFilter });
  filter.setAttribute("aria-label", `Filter ${title}`);
  filter.oninput = () => { const matching = refresh(); onFilter?.(matching); };
  more.onclick = () => { shown = Infinity; refresh(); };
  sort();
  return Object.assign(group([make("h3", title), note && hint(note), filter, status, group([grid], "scroll"), more], "table"), { refresh });
}

