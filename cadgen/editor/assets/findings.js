// Shows findings, each with its cures as buttons.
import { el } from "./dom.js";
import { set } from "./link.js";
import { schema } from "./schema.js";

// Returns the manual's explanation of a code, folded away. Keys stand between backticks there.
function explanation(code) {
  const entry = schema["x-findings"][code];
  if (!entry) return null;
  const parts = `${entry.meaning} ${entry.action}`.split("`").map((part, k) => (k % 2 ? el("code", {}, part) : part));
  return el("details", { class: "explanation" }, el("summary", {}, "What this means"), parts);
}

export function finding({ code, severity, message, cures = [] }) {
  const buttons = cures.map((cure) => el("button", { click: () => set(cure.set) }, `Use ${cure.text}`));
  return el("div", { class: `finding ${severity}` }, message, buttons.length > 0 && el("div", {}, buttons), explanation(code));
}

// Returns the findings in the server's answer to a request for a view or a job.
export const notesOf = (answer) =>
  (answer.error ? [{ severity: "error", message: answer.error }] : (answer.findings ?? [])).map(finding);

// Returns the worst severity for each step that a finding names.
export function markedSteps(findings, track = null) {
  const marks = new Map();
  for (const severity of ["warning", "error"]) {
    for (const each of findings.filter((f) => f.severity === severity && (track === null || f.track === track))) {
      for (const step of each.steps) marks.set(step, severity);
    }
  }
  return marks;
}
