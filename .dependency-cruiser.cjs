// A folder may import from those above it, and from nothing below.
const layers = [
  "src/study",
  "src/numerics",
  "src/random",
  "src/table",
  "src/models",
  "src/estimators",
  "src/trial",
  "calculators",
  "simulations",
  "reports",
  "library",
  "components",
  "site",
  "cli",
];

module.exports = {
  forbidden: [
    ...layers.slice(0, -1).map((layer, index) => ({
      name: `${layer}-imports-upward`,
      severity: "error",
      from: { path: `^${layer}/` },
      to: { path: `^(${layers.slice(index + 1).join("|")})/|^index\\.ts$` },
    })),
    { name: "command-has-no-dom", severity: "error", from: { path: "^cli/" }, to: { path: "^(components|site)/" } },
    {
      name: "only-the-command-imports-node",
      severity: "error",
      from: { pathNot: "^cli/" },
      to: { dependencyTypes: ["core"], dependencyTypesNot: ["type-only", "type-import"] },
    },
    {
      name: "no-cycles",
      severity: "error",
      from: {},
      to: { circular: true, viaOnly: { dependencyTypesNot: ["type-only"] } },
    },
  ],
  options: { doNotFollow: { path: "node_modules" }, tsPreCompilationDeps: true },
};
