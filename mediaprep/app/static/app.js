// Conveniences only: every page works without them.
"use strict";
const all = (selector) => document.querySelectorAll(selector);
const pause = (milliseconds) => new Promise((resolve) => setTimeout(resolve, milliseconds));

// Check a detail as it is typed. A fault is shown only after a pause, or on leaving the field.
for (const input of all("[data-judge]")) {
  const said = document.getElementById(`${input.id}-said`);
  const judge = async (patience) => {
    const text = input.value;
    const answer = text.trim()
      ? await (await fetch(`${input.dataset.judge}?${new URLSearchParams({ text })}`)).json()
      : { ok: true, text: "" };
    if (!answer.ok) await pause(patience);
    if (input.value !== text) return;
    said.textContent = answer.text && `${answer.ok ? "✓" : "✕"} ${answer.text}`;
    said.classList.toggle("failed", !answer.ok);
    input.setAttribute("aria-invalid", !answer.ok);
    if (answer.ok && answer.text && input.id === "capacity") countDisks(input, text);
  };
  input.addEventListener("input", () => judge(600));
  input.addEventListener("change", () => judge(0));
}

document.getElementById("capacity")?.addEventListener("input", () => {
  document.getElementById("medium-drive").checked = true;
});

async function countDisks(input, capacity) {
  await pause(300);
  while (input.value === capacity) {
    const html = await (await fetch(`?${new URLSearchParams({ capacity })}`)).text();
    const page = new DOMParser().parseFromString(html, "text/html");
    const picture = page.getElementById("fill-drive");
    if (picture && input.value === capacity) document.getElementById("fill-drive").replaceWith(picture);
    if (!page.querySelector("[data-state]")) return; // or else it is still counting
  }
}

// Browsing for a folder leaves the page, so take along what has been filled in.
for (const link of all("[data-browse]")) {
  link.addEventListener("click", () => {
    const url = new URL(link.href);
    const page = url.searchParams.get("back").split("?")[0];
    url.searchParams.set("back", `${page}?${new URLSearchParams(new FormData(link.closest("form")))}`);
    link.href = url;
  });
}

for (const card of all("[data-state]")) {
  const [stage, bar, amount] = ["stage", "bar", "amount"].map((id) => document.getElementById(id));
  (async () => {
    for (;;) {
      await pause(400);
      const state = await fetch(card.dataset.state).then((answer) => answer.json()).catch(() => null);
      if (state?.ended) return location.reload();
      const text = state ? state.stage : "mediaprep is not answering. If it was stopped, start it again.";
      if (stage.textContent !== text) stage.textContent = text;
      amount.textContent = state?.amount ?? "";
      if (state?.percent == null) bar.removeAttribute("value");
      else bar.value = state.percent;
    }
  })();
}

// A file dropped anywhere on the page counts, or the browser would leave the app to show it.
for (const form of all("[data-drop]")) {
  document.addEventListener("dragover", (event) => {
    event.preventDefault();
    form.classList.add("over");
  });
  document.addEventListener("dragleave", () => form.classList.remove("over"));
  document.addEventListener("drop", (event) => {
    event.preventDefault();
    form.classList.remove("over");
    if (!event.dataTransfer.files.length) return;
    form.elements.report.files = event.dataTransfer.files;
    form.requestSubmit();
  });
}

for (const button of all("[data-print]")) {
  button.hidden = false;
  button.addEventListener("click", () => print());
}

// A large transfer, or one on a slow share, joins the first page's list once it has been read.
(async () => {
  while (document.querySelector("[data-unread]")) {
    await pause(1000);
    const html = await fetch(location.href).then((answer) => answer.text()).catch(() => "");
    const list = new DOMParser().parseFromString(html, "text/html").getElementById("transfers");
    const old = document.getElementById("transfers");
    if (!list) return;
    if (list.innerHTML !== old.innerHTML) old.replaceWith(list);
  }
})();
