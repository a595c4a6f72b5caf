// What the page shows. Users' text only ever goes in as `textContent`.

import { blob } from "./service.js";

const MOST_FAULTS = 1000;
const DOWNLOAD_MILLISECONDS = 60_000;

export const $ = (selector, within = document) => within.querySelector(selector);

export function fillTable(table, rows) {
  const lines = rows.map((cells) => {
    const line = document.createElement("tr");
    for (const cell of cells) line.insertCell().textContent = cell ?? "";
    return line;
  });
  $("tbody", table).replaceChildren(...lines);
}

export function announce(text) {
  $("#news").textContent = text;
}

// A handler that marks its button as busy while it works, and shows why it failed if it does.
export function acting(action) {
  return async (event) => {
    const button = event.target.closest?.("button");
    if (button?.ariaBusy === "true") return;
    if (button) button.ariaBusy = "true";
    try {
      await action(event);
    } catch (error) {
      showRefusal(error);
    } finally {
      if (button) button.ariaBusy = null;
    }
  };
}

function showRefusal({ message, faults = [] }) {
  const box = $("#refusal");
  const count = `${faults.length.toLocaleString("en")} fault${faults.length > 1 ? "s" : ""}`;
  const shown = faults.length > MOST_FAULTS ? ` The first ${MOST_FAULTS} are shown; escompte check lists them all.` : "";
  announce("");
  box.hidden = false;
  $("p", box).textContent = faults.length ? `The study has ${count}, and was not valued.${shown}` : message;
  $(".scroll", box).hidden = !faults.length;
  fillTable(box, faults.slice(0, MOST_FAULTS).map((fault) => [fault.file, fault.row, fault.column, fault.message]));
  box.focus();
}

export async function download(path, name) {
  const link = Object.assign(document.createElement("a"), { href: URL.createObjectURL(await blob(path)), download: name });
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), DOWNLOAD_MILLISECONDS);
}

// A frame cannot send the token, so the document is fetched first. It is shown with no right to run anything.
export async function showDocument(path, title, name) {
  const viewer = $("#viewer");
  const address = URL.createObjectURL(await blob(path));
  const frame = Object.assign(document.createElement("iframe"), { sandbox: "allow-same-origin", title, src: address });
  frame.addEventListener("load", () => {
    frame.contentDocument?.addEventListener("keydown", (event) => event.key === "Escape" && viewer.close());
  });
  URL.revokeObjectURL($("#viewer-tab").href);
  $("#viewer-title").textContent = title;
  $("#viewer-tab").href = address;
  Object.assign($("#viewer-save"), { href: address, download: name });
  $("iframe", viewer)?.remove();
  viewer.append(frame);
  viewer.showModal();
}
