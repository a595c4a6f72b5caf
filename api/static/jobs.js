// The list of jobs. A row is changed in place, so that it keeps the keyboard's focus and its tick.

import { call, json } from "./service.js";
import { $, acting, announce, download, showDocument } from "./view.js";

const PAGE = 25;
const WHEN = new Intl.DateTimeFormat("en-GB", { dateStyle: "medium", timeStyle: "short" });

const shown = new Map(); // by id: { row, job }
let [wanted, latestAsked] = [PAGE, 0];

const isLive = (job) => job.state === "queued" || job.state === "running";
const shortId = (job) => job.id.slice(0, 8);
const inLanguage = (path) => `${path}?language=${$("#language").value}`;
const ticked = () => [...shown.values()].filter(({ row }) => $("input", row).checked).map(({ job }) => job);

const ACTIONS = {
  report: (job, path) => showDocument(inLanguage(`${path}/report.html`), job.name, `report-${shortId(job)}.html`),
  workbook: (job, path) => download(inLanguage(`${path}/result.xlsx`), `result-${shortId(job)}.xlsx`),
  json: (job, path) => download(`${path}/result`, `result-${shortId(job)}.json`),
  cancel: (_, path) => call(`${path}/cancel`, { method: "POST" }),
  remove: (job, path) => confirm(`Remove ${job.name} and its result?`) && call(path, { method: "DELETE" }),
};

export function offerJobs() {
  $("#jobs").onchange = () => ($("#compare").disabled = ticked().length !== 2);
  $("#more").onclick = acting(() => ((wanted += PAGE), refreshJobs()));
  $("#compare").onclick = acting(() => {
    const [a, b] = ticked().sort((one, other) => new Date(one.created) - new Date(other.created));
    const title = `From A (${shortId(a)}) to B (${shortId(b)})`;
    return showDocument(inLanguage(`v1/jobs/${a.id}/diff/${b.id}`), title, `diff-${shortId(a)}-${shortId(b)}.html`);
  });
}

export const anyJobIsLive = () => [...shown.values()].some(({ job }) => isLive(job));

export async function refreshJobs() {
  const [asked, jobs] = [++latestAsked, []];
  let next = `/v1/jobs?limit=${Math.min(wanted, 500)}`;
  while (next && jobs.length < wanted) {
    const page = await json(next.slice(next.indexOf("v1/jobs")));
    jobs.push(...page.jobs);
    next = page.next;
  }
  if (asked !== latestAsked) return;
  const [body, ids] = [$("#jobs tbody"), new Set(jobs.map((job) => job.id))];
  for (const [id, { row }] of shown) {
    if (ids.has(id)) continue;
    if (row.contains(document.activeElement)) $("#jobs-title").focus();
    row.remove();
    shown.delete(id);
  }
  jobs.forEach((job, place) => {
    if (!shown.has(job.id)) shown.set(job.id, { row: body.insertBefore(newRow(job), body.rows[place] ?? null), job });
    update(shown.get(job.id), job);
  });
  $("#jobs").hidden = !jobs.length;
  $("#no-jobs").hidden = jobs.length > 0;
  $("#more").hidden = !next;
  $("#jobs").onchange();
}

function newRow(job) {
  const row = $("#job").content.firstElementChild.cloneNode(true);
  $(".name", row).textContent = job.name;
  $(".id", row).textContent = shortId(job);
  $(".created", row).textContent = WHEN.format(new Date(job.created));
  $("input", row).ariaLabel = `Compare ${job.name}, ${shortId(job)}`;
  for (const button of row.querySelectorAll("button")) {
    button.onclick = acting(async () => {
      await ACTIONS[button.dataset.action](job, `v1/jobs/${job.id}`);
      await refreshJobs();
    });
  }
  return row;
}

function update(entry, job) {
  const { row } = entry;
  const [live, done, focused] = [isLive(job), job.state === "done", row.contains(document.activeElement) && document.activeElement];
  if (isLive(entry.job) && !live) announce(`${job.name}: ${job.state}.`);
  entry.job = job;
  row.dataset.state = $(".state", row).textContent = job.state;
  Object.assign($("progress", row), { hidden: !live, value: job.progress });
  $(".detail", row).textContent = job.error ?? job.obstacle ?? detailOf(job);
  $("input", row).disabled = !done;
  const offered = { report: done, workbook: done, json: done, cancel: live, remove: !live };
  for (const button of row.querySelectorAll("button")) button.hidden = !offered[button.dataset.action];
  if (focused?.hidden) $("button:not([hidden])", row).focus();
}

function detailOf(job) {
  if (isLive(job)) return `${Math.floor(100 * job.progress)}%`;
  if (job.state !== "done") return "";
  const seconds = (new Date(job.finished) - new Date(job.started ?? job.created)) / 1000;
  return `${seconds < 120 ? `${seconds.toFixed(1)} s` : `${Math.round(seconds / 60)} min`} on ${job.backend}`;
}
