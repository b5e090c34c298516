"use strict";
const PAGE = 300;
const search = document.getElementById("search");
const more = document.getElementById("more");
const plain = (text) => text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();
const rows = Array.from(document.querySelectorAll(".veo"));
let words = null; // each row's text with its file's heading, made at the first search
let limit = PAGE;

function show() {
  const terms = plain(search.value).split(/\s+/).filter(Boolean);
  if (terms.length && !words) {
    words = rows.map((row) => {
      const cells = [row.parentNode.firstChild, ...row.children];
      return plain(cells.map((cell) => cell.textContent).join(" "));
    });
  }
  const matches = rows.filter((_, index) => terms.every((term) => words[index].includes(term)));
  document.querySelectorAll(".shown").forEach((element) => element.classList.remove("shown"));
  for (const row of matches.slice(0, limit)) {
    row.classList.add("shown");
    row.parentNode.classList.add("shown");
  }
  const shown = Math.min(limit, matches.length).toLocaleString("en");
  document.getElementById("shown").textContent =
    `Showing ${shown} of ${matches.length.toLocaleString("en")}`;
  more.hidden = matches.length <= limit;
}

search.addEventListener("input", () => { limit = PAGE; show(); });
more.addEventListener("click", () => { limit *= 3; show(); });
show();
