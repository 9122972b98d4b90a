// Checks custom resources, given as a JSON list on standard input, against their projects' schemas.
// The one argument is the directory where npm has installed the @kubernetes-models packages.

import { readFileSync } from "node:fs";

const PACKAGES = {
  "gateway.networking.k8s.io": "gateway-api",
  "monitoring.coreos.com": "prometheus-operator",
};
const MODELS = `${process.argv[2]}/node_modules/@kubernetes-models`;

function* fields(value, path) {
  if (typeof value !== "object") return;
  for (const key of Object.keys(value)) {
    yield [value, key, `${path}.${key}`];
    yield* fields(value[key], `${path}.${key}`);
  }
}

function isValid(Model, resource) {
  try {
    new Model(resource).validate();
    return true;
  } catch {
    return false;
  }
}

for (const resource of JSON.parse(readFileSync(0, "utf8"))) {
  const { apiVersion, kind } = resource;
  const module = `${MODELS}/${PACKAGES[apiVersion.split("/")[0]]}/${apiVersion}/${kind}.js`;
  const Model = (await import(module))[kind];
  new Model(resource).validate();

  // These schemas let unknown fields pass. A known one is a field that they refuse a wrong type in.
  for (const [parent, key, path] of fields(resource, kind)) {
    const value = parent[key];
    parent[key] = typeof value === "object" ? true : [[]];
    if (isValid(Model, resource)) throw new Error(`${path} is not in the schema`);
    parent[key] = value;
  }
}
