// Filter a table by its menus.
for (const exhibit of document.querySelectorAll(".exhibit:has(.filters)")) {
  const menus = [...exhibit.querySelectorAll("select")];
  const rows = [...exhibit.querySelectorAll("tbody tr")];
  exhibit.addEventListener("change", () => {
    for (const row of rows) {
      row.hidden = menus.some(m => m.value && row.cells[m.dataset.column].textContent !== m.value);
    }
    exhibit.querySelector("output").value = `${rows.filter(row => !row.hidden).length} rows`;
  });
}

// A click on a heading sorts upwards, then downwards, then as printed. Blanks stay last.
const byWords = new Intl.Collator("en", { numeric: true }).compare;
const number = text => parseFloat(text.replace(/[,$([]/g, ""));
const NEXT_ORDER = { none: "ascending", ascending: "descending", descending: "none" };
for (const table of document.querySelectorAll("table")) {
  const rows = [...table.tBodies[0].rows];
  const headings = [...table.tHead.rows[0].cells];
  headings.forEach((heading, column) => heading.addEventListener("click", () => {
    const order = NEXT_ORDER[heading.getAttribute("aria-sort") ?? "none"];
    for (const each of headings) each.setAttribute("aria-sort", each === heading ? order : "none");
    const compare = heading.matches(".n") ? (a, b) => number(a) - number(b) : byWords;
    const sign = order === "ascending" ? 1 : -1;
    const sorted = order === "none" ? rows : [...rows].sort((...pair) => {
      const [a, b] = pair.map(row => row.cells[column].textContent);
      return a && b ? sign * compare(a, b) : !a - !b;
    });
    table.tBodies[0].append(...sorted);
  }));
}

// A link to a folded section opens it.
for (const link of document.querySelectorAll("nav a")) {
  link.addEventListener("click", () => { document.querySelector(link.hash).open = true; });
}

// Unfold everything on paper, and fold it again afterwards.
let folded = [];
addEventListener("beforeprint", () => {
  folded = [...document.querySelectorAll("details:not([open])")];
  for (const each of folded) each.open = true;
});
addEventListener("afterprint", () => {
  for (const each of folded) each.open = false;
});
