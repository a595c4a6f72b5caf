// Sending a study: dropped, chosen, or one of the examples.

import { blob, json } from "./service.js";
import { $, acting, announce, download } from "./view.js";
import { zip } from "./zip.js";

const MOST_ZIPPED_BYTES = 2 ** 32 - 2 ** 24;
const MOST_FILES = 50_000;

export function offerSending(onSent) {
  async function send(label, makeArchive) {
    if (!$("#options").reportValidity()) return;
    $("#refusal").hidden = true;
    announce(`Checking ${label}…`);
    const query = new URLSearchParams([...new FormData($("#options"))].filter(([, value]) => value !== ""));
    const request = { method: "POST", body: await makeArchive(), headers: { "Content-Type": "application/zip" } };
    const job = await json(`v1/jobs?${query}`, request);
    announce(`${job.name} has no fault, and was sent to the workers.`);
    await onSent();
  }
  const sendFiles = (files) => send(files.length === 1 ? files[0][0] : "the study", () => archiveOf(files));
  const examplePath = () => `v1/examples/${encodeURIComponent($("#example").value)}`;

  for (const [button, input] of [[$("#choose-files"), $("#files")], [$("#choose-folder"), $("#folder")]]) {
    button.onclick = () => input.click();
    input.onchange = acting(async () => {
      const files = [...input.files].map((file) => [file.webkitRelativePath || file.name, file]);
      input.value = ""; // so that the same file, once corrected, can be chosen again
      await sendFiles(files);
    });
  }
  $("#options").onsubmit = (event) => event.preventDefault();
  $("#start-example").onclick = acting(() => send("the example", () => blob(examplePath())));
  $("#save-example").onclick = acting(() => download(examplePath(), `${$("#example").value}.zip`));

  // A drop anywhere counts, or a near miss would leave the page for the file.
  document.ondragover = (event) => {
    event.preventDefault();
    $("#drop").classList.add("over");
  };
  document.ondragleave = () => $("#drop").classList.remove("over");
  const sendDropped = acting(async (event) => sendFiles(await droppedFiles(event.dataTransfer)));
  document.ondrop = (event) => {
    event.preventDefault();
    $("#drop").classList.remove("over");
    if (!$("#desk").hidden) sendDropped(event);
  };
}

export async function listExamples() {
  const { examples } = await json("v1/examples");
  $("#example").replaceChildren(...examples.map((name) => new Option(name)));
}

async function archiveOf(chosen) {
  const files = chosen.filter(([path]) => !/(^|\/)(\.|~\$)/.test(path)); // hidden files, and Excel's locks
  if (!files.length) throw new Error("There is no file to send. Choose a study’s folder, its zip or its workbook.");
  // Asked first, because a refusal in the middle of an upload looks like a broken connection.
  const most = Math.min((await json("v1/limits")).max_upload_bytes, MOST_ZIPPED_BYTES);
  if (files.length > MOST_FILES || files.reduce((bytes, [, file]) => bytes + file.size, 0) > most) {
    throw new Error(`This is more than the service takes: ${most.toLocaleString("en")} bytes. Zip the study’s own files.`);
  }
  const alone = files.length === 1 ? files[0][0] : "";
  return /\.zip$/i.test(alone) ? files[0][1] : zip(files, alone);
}

async function droppedFiles(transfer) {
  const entries = [...transfer.items].map((item) => item.webkitGetAsEntry()).filter(Boolean);
  if (!entries.length) return [...transfer.files].map((file) => [file.name, file]);
  return (await Promise.all(entries.map(filesUnder))).flat();
}

async function filesUnder(entry) {
  if (entry.isFile) return [[entry.fullPath.slice(1), await new Promise((done, fail) => entry.file(done, fail))]];
  const [reader, found] = [entry.createReader(), []];
  for (let batch; (batch = await new Promise((done, fail) => reader.readEntries(done, fail))).length; ) {
    for (const child of batch) if (!child.name.startsWith(".")) found.push(...(await filesUnder(child)));
  }
  return found;
}
