// The form, made from the design file's JSON Schema.
import { $, el } from "./dom.js";
import { finding } from "./findings.js";
import { act, newGesture, set } from "./link.js";
import { schema } from "./schema.js";

const ORDER = ["pattern", "disk", "track"];
const FOLDED = ["drawing", "needle", "limits"];
const expanded = new Map();
const showingAll = new Set();
let data = {};
let layout = null;
let updates = [];

export const laws = schema.$defs.LawSpec.properties.kind.enum.filter((law) => law !== "spline");
const isTable = (value) => value?.constructor === Object;
const valueAt = (path) => path.reduce((node, key) => (typeof node === "object" ? node?.[key] : undefined), data);
const keyOf = (path) => path.map((key) => (typeof key === "number" ? `[${key + 1}]` : `.${key}`)).join("").slice(1);
const wordsOf = (key) => key.replaceAll("_", " ").replace(/^./, (first) => first.toUpperCase());
const resolved = (spec) => (spec?.$ref ? schema.$defs[spec.$ref.split("/").pop()] : spec);
const formsOf = (spec) => (spec.anyOf ?? spec.oneOf)?.flatMap(formsOf) ?? (spec.type === "null" ? [] : [resolved(spec)]);

function spelled(value, inner = false) {
  if (Array.isArray(value)) return `[${value.map((item) => spelled(item, true)).join(", ")}]`;
  if (isTable(value)) return `{ ${Object.entries(value).map(([k, v]) => `${k} = ${spelled(v, true)}`).join(", ")} }`;
  return typeof value === "string" && inner ? JSON.stringify(value) : String(value ?? "");
}

function control(path, spec, forms) {
  const choices = forms.flatMap((form) => form.enum ?? (form.type === "boolean" && forms.length === 1 ? [true, false] : []));
  const usual = spec.default ?? (choices[0] === true ? false : undefined);
  if (choices.length) {
    const choose = ({ target }) => {
      const value = choices[target.selectedIndex - 1] ?? null;
      return keyOf(path) === "pattern.shape" && value ? act({ do: "shape", shape: value }) : set([{ path, value }]);
    };
    const options = choices.map((choice) => el("option", {}, String(choice)));
    return el("select", { change: choose }, el("option", { value: "" }, usual === undefined ? "" : `(${usual})`), options);
  }
  let gesture = "";
  const text = [forms[0].type].flat()[0] === "string";
  const inMm = data.units === "in" && forms[0]["x-unit"] === "mm";
  return el("input", {
    placeholder: usual === undefined ? null : spelled(usual) + (inMm ? " mm" : ""),
    autocomplete: "off",
    focus: () => (gesture = newGesture()),
    input: ({ target }) => set([{ path, typed: target.value, text }], gesture),
    blur: () => updates.forEach((update) => update()),
  });
}

function field(path, spec, forms, needed) {
  const [key, input] = [keyOf(path), control(path, spec, forms)];
  const unit = forms[0]["x-unit"] === "mm" && data.units === "in" ? "in" : forms[0]["x-unit"];
  Object.assign(input, { id: `key-${key}` }).setAttribute("aria-describedby", `help-${key}`);
  const row = el(
    "div",
    { class: "field", "data-key": key },
    el("label", { for: input.id, title: spec.description }, wordsOf(path.at(-1))),
    input,
    el("span", { class: "unit" }, unit),
    el("p", { class: "hint", id: `help-${key}` }, spec.description),
    el("div", { class: "notes" }),
  );
  updates.push((always = false) => {
    const value = valueAt(path);
    if (always || document.activeElement !== input) input.value = spelled(value);
    row.classList.toggle("unset", value === undefined && !needed);
  });
  return row;
}

const button = (id, words, click) => el("button", { id, class: "link", click }, words);

function group(path, title, table, removable, keys = Object.keys(table.properties)) {
  const key = keyOf(path);
  const usual = path.length > 0 && !FOLDED.includes(path[0]) && path.length === (path[0] === "track" ? 2 : 1);
  const more = ({ target }) => {
    const all = node.classList.toggle("all");
    showingAll[all ? "add" : "delete"](key);
    target.textContent = all ? "Fewer" : "More…";
  };
  const node = el(
    "details",
    { "data-key": key, open: expanded.get(key) ?? usual, class: showingAll.has(key) && "all" },
    el("summary", { id: `group-${key}` }, title),
    el("div", { class: "notes" }),
    keys.flatMap((name) => entry([...path, name], table.properties[name], table.required?.includes(name))),
    button(`more-${key}`, showingAll.has(key) ? "Fewer" : "More…", more),
    removable && button(`remove-${key}`, `Remove ${title.toLowerCase()}`, () => set([{ path, value: null }])),
  );
  node.addEventListener("toggle", () => expanded.set(key, node.open));
  return node;
}

function adder(path, title, spec, value, place = path) {
  const add = () => {
    expanded.set(keyOf(place), true);
    set([{ path: place, value }]);
  };
  const help = { class: path.length > 1 && "unset", title: spec.description };
  return el("div", help, button(`add-${keyOf(path)}`, `+ ${title}`, add));
}

// A table that is written as one word, such as follower = "flat", is a choice of its kind.
function shorthand(path, spec, table, needed) {
  const kind = table.properties.kind;
  const row = field(path, { ...spec, default: kind.default }, [kind], needed);
  const open = () => {
    expanded.set(keyOf(path), true);
    showingAll.add(keyOf(path));
    set([{ path, value: { kind: valueAt(path) ?? kind.default } }]);
  };
  row.querySelector(".unit").append(el("button", { class: "link", click: open, "aria-label": `Details of ${path.at(-1)}` }, "…"));
  return row;
}

function entry(path, spec, needed) {
  const [forms, value, title] = [formsOf(spec), valueAt(path), wordsOf(path.at(-1))];
  const [table, item] = [forms.find((form) => form.properties), resolved(forms[0].items)];
  if ("const" in forms[0]) return [];
  if (item?.properties && (value === undefined || (Array.isArray(value) && value.length <= 60))) {
    const list = value ?? [];
    const named = (each, k) => `${title.replace(/s$/, "")} ${each?.name ?? k + 1}`;
    const groups = list.map((each, k) => group([...path, k], named(each, k), item, true));
    const fresh = path[0] === "track" && path.length === 1 ? { ...list.at(-1), name: `t${list.length + 1}` } : {};
    return [...groups, adder(path, title.replace(/s$/, ""), spec, fresh, [...path, list.length])];
  }
  if (table && (isTable(value) || value === true)) return [group(path, title, table, !needed)];
  if (table?.properties.kind) return [shorthand(path, spec, table, needed)];
  if (table && value === undefined && !forms.some((form) => form.enum)) return [adder(path, title, spec, {})];
  return [field(path, spec, forms, needed)];
}

function build() {
  const branch = schema.allOf.find((each) => each.if.properties.kind.const === (data.kind ?? "disk")) ?? schema.allOf[0];
  const root = resolved(branch.then);
  const rank = (key) => (key in data ? (ORDER.includes(key) ? ORDER.indexOf(key) : key === "drawing" ? 9 : 5) : 10);
  const keys = Object.keys(root.properties).sort((a, b) => rank(a) - rank(b));
  const plain = keys.filter((key) => formsOf(root.properties[key]).every((form) => !form.properties && !form.items));
  const tables = keys.filter((key) => !plain.includes(key));
  updates = [];
  return [
    group([], "File", root, false, plain),
    ...tables.flatMap((key) => entry([key], root.properties[key], root.required?.includes(key))),
  ];
}

// Which tables there are. While that stays the same, so do the form's elements and its focus.
function layoutOf(value) {
  if (Array.isArray(value)) return value.some(isTable) ? value.map((item) => [item?.name, layoutOf(item)]) : null;
  if (!isTable(value)) return value === true ? [] : null;
  const inner = Object.entries(value).map(([key, item]) => [key, layoutOf(item)]);
  return inner.filter(([, item]) => item);
}

// `always` also overwrites the field that is being typed in.
export function showForm(next, always) {
  if (!always && JSON.stringify(next) === JSON.stringify(data)) return;
  data = next;
  const now = JSON.stringify([data.kind, data.units, layoutOf(data)]);
  if (now !== layout) {
    const [focus, top] = [$("#form").contains(document.activeElement) && document.activeElement, $("#form").scrollTop];
    layout = now;
    $("#form").replaceChildren(...build());
    updates.forEach((update) => update(true));
    const again = focus && (document.getElementById(focus.id) ?? document.getElementById(focus.id.replace(/^add-/, "group-")));
    if (again && focus.selectionStart != null && !always) {
      again.value = focus.value;
      again.setSelectionRange?.(focus.selectionStart, focus.selectionEnd);
    }
    if (again) again.focus({ preventScroll: true });
    $("#form").scrollTop = top;
  }
  updates.forEach((update) => update(always));
}

// Each stands under the nearest field or table that holds its key.
export function placeFindings(findings) {
  const places = [...document.querySelectorAll("#form [data-key]")];
  document.querySelectorAll("#form .finding").forEach((node) => node.remove());
  for (const each of findings.filter(({ severity, key }) => severity !== "note" && key)) {
    const place = places.findLast(({ dataset: { key } }) => key === each.key || [".", "["].some((next) => each.key.startsWith(key + next)));
    place?.querySelector(":scope > .notes").append(finding({ severity: each.severity, message: each.cause }));
    for (let node = place?.closest("details"); node; node = node.parentNode.closest("details")) node.open = true;
  }
}
