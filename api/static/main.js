// Starts the page, asks for a token if the service wants one, and keeps the lists fresh.

import { anyJobIsLive, offerJobs, refreshJobs } from "./jobs.js";
import { listExamples, offerSending } from "./sending.js";
import { json, token } from "./service.js";
import { $, fillTable } from "./view.js";

const [BUSY_MILLISECONDS, IDLE_MILLISECONDS] = [700, 5000];
let timer;

async function refreshWorkers() {
  const { workers } = await json("v1/workers");
  $("#no-workers").hidden = workers.length > 0;
  $("#workers").hidden = !workers.length;
  fillTable($("#workers"), workers.map((one) => [one.name, one.backend, one.device, one.processes, one.version]));
}

function askForToken() {
  $("#wrong-token").hidden = !token.get();
  token.forget();
  $("#desk").hidden = $("#forget").hidden = $("#away").hidden = true;
  $("#entry").hidden = false;
  $("#token").focus();
}

async function refresh() {
  try {
    await refreshJobs();
    await Promise.all([refreshWorkers(), $("#example").length || listExamples()]);
    const hasEntered = !$("#entry").hidden;
    $("#entry").hidden = $("#away").hidden = true;
    $("#desk").hidden = false;
    $("#forget").hidden = !token.get();
    if (hasEntered) $("#choose-files").focus();
  } catch (error) {
    if (error.status === 401) return askForToken();
    $("#away").textContent = `${error.message} This page keeps trying.`;
    $("#away").hidden = false;
  }
  clearTimeout(timer);
  if (!document.hidden) timer = setTimeout(refresh, anyJobIsLive() ? BUSY_MILLISECONDS : IDLE_MILLISECONDS);
}

$("#entry").onsubmit = (event) => {
  event.preventDefault();
  token.set($("#token").value.trim());
  $("#token").value = "";
  refresh();
};
$("#forget").onclick = () => {
  token.forget();
  location.reload();
};
$("#language").value = localStorage.getItem("language") ?? (navigator.language.startsWith("fr") ? "fr" : "en");
$("#language").onchange = () => localStorage.setItem("language", $("#language").value);
$("#viewer-close").onclick = () => $("#viewer").close();
document.onvisibilitychange = () => !document.hidden && $("#entry").hidden && refresh();
offerJobs();
offerSending(refresh);
refresh();
