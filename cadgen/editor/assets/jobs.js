// Builds the package, and copies or inspects a cam from its measurements.
import { $, el, onDrop } from "./dom.js";
import { finding, notesOf } from "./findings.js";
import { act, ask } from "./link.js";
import { views } from "./views.js";

const link = (name, words, more = {}) =>
  el("a", { href: `out/${encodeURIComponent(name)}`, ...(/\.(html|pdf)$/.test(name) ? { target: "_blank" } : { download: name }), ...more }, words);

export function showProgress(progress) {
  const bar = $("#package progress");
  if (!bar || !progress) return;
  Object.assign(bar, { max: progress.of, value: progress.done });
  bar.nextSibling.textContent = `${progress.words}…`;
}

async function build() {
  const body = $("#package .body");
  views.choose("package");
  $("#build").disabled = true;
  body.replaceChildren(el("progress"), el("p", {}, "Saving…"));
  await act({ do: "look" });
  const answer = await ask("build", {}, "");
  $("#build").disabled = false;
  if (!answer.files) return body.replaceChildren(el("h3", {}, "Nothing was built"), ...notesOf(answer));
  body.replaceChildren(
    finding({ severity: "good", message: `Wrote ${answer.files.length} files into ${answer.folder}` }),
    ...notesOf(answer),
    el("p", {}, link(answer.zip, "Download the package as a ZIP", { class: "button primary" })),
    el("ul", {}, answer.files.map((name) => el("li", {}, link(name, name)))),
  );
  act({ do: "look" });
}

const VERDICTS = {
  conforms: { severity: "good", message: "The part conforms in all sizes that were measured." },
  "does-not-conform": { severity: "error", message: "The part does not conform." },
  undecided: { severity: "warning", message: "The measurements cannot decide. The warnings below say what to do." },
};

async function measure(copy) {
  const [body, [file]] = [$("#measure .body"), $("#measured").files];
  if (!file) return body.replaceChildren(...notesOf({ error: "Choose the file of measurements first." }));
  const options = { name: file.name, ...Object.fromEntries(new FormData($("#measure-options"))) };
  body.replaceChildren(el("progress"));
  await act({ do: "look" });
  const answer = await ask(copy ? "copy" : "inspect", options, file);
  if (answer.design) await act({ do: "open", name: answer.design });
  views.choose("measure");
  const copied = { severity: "good", message: `The copy is saved as ${answer.design}, and is open now.` };
  const verdict = answer.design ? copied : VERDICTS[answer.verdict];
  body.replaceChildren(
    ...(verdict ? [finding(verdict)] : []),
    ...(answer.page ? [el("p", {}, link(answer.page, "Open the full report"))] : []),
    ...notesOf(answer),
    el("pre", {}, answer.text),
  );
  body.scrollIntoView({ block: "nearest" });
}

export function showTracks(data) {
  const select = $("#measure-options [name=track]");
  const names = Array.isArray(data.track) ? data.track.map((track) => String(track?.name ?? "")) : [];
  if (names.join("\n") !== [...select.options].map((option) => option.value).join("\n")) {
    select.replaceChildren(...names.map((name) => el("option", { value: name }, name)));
  }
}

$("#build").addEventListener("click", build);
$("#copy").addEventListener("click", () => measure(true));
$("#inspect").addEventListener("click", () => measure(false));
$("#measure-options").addEventListener("submit", (event) => event.preventDefault());
onDrop($("#measure"), (files) => ($("#measured").files = files));
