// Loads the design file's JSON Schema. It holds each key's help, and what to do about each finding.
export const schema = await (await fetch("design.schema.json")).json();
