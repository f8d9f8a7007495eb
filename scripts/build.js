// Builds dist/: the library and command, the embed bundle, the site and the type declarations.
import { execFileSync } from "node:child_process";
import { chmodSync, cpSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { zipSync } from "fflate";
import { build } from "vite";
import { designCopies } from "./vite/design-copies.js";
import { licences } from "./vite/licences.js";
import { buildOfflineSite } from "./vite/offline-site.js";
import { plugins } from "./vite/plugins.js";

// Node takes a second to load the whole of mathjs, so its parser alone is bundled.
const dependencies = Object.keys(JSON.parse(readFileSync("package.json", "utf8")).dependencies).filter(
  (name) => name !== "mathjs",
);
const isExternal = (id) => id.startsWith("node:") || dependencies.some((name) => `${id}/`.startsWith(`${name}/`));
const shared = {
  configFile: false,
  logLevel: "warn",
  plugins: [...plugins(), licences()],
};

// Every design fetches these, so they come as one file.
const usedByAll = { name: "common", test: /node_modules\/jstat\/|package\.json/ };

rmSync("dist", { recursive: true, force: true });

await build({
  ...shared,
  build: {
    outDir: "dist/library",
    target: "es2022",
    minify: false,
    lib: { entry: { index: "index.ts", elements: "components/index.ts", cli: "cli/main.ts" }, formats: ["es"] },
    rolldownOptions: {
      external: isExternal,
      output: { banner: ({ name }) => (name === "cli" ? "#!/usr/bin/env node" : "") },
    },
  },
});
chmodSync("dist/library/cli.js", 0o755);
cpSync("test/reference", "dist/library/reference", { recursive: true });

await build({
  ...shared,
  plugins: [...shared.plugins, designCopies("components/index.ts")],
  build: {
    outDir: "dist/embed",
    target: "es2022",
    lib: { entry: { trialwright: "components/index.ts" }, formats: ["es"] },
    rolldownOptions: {
      output: { minify: true, codeSplitting: { groups: [{ name: "core", tags: ["$initial"] }, usedByAll] } },
    },
  },
});

const site = { ...shared, root: "site", base: "./" };
await build({
  ...site,
  build: {
    outDir: "../dist/site",
    target: "es2022",
    emptyOutDir: true,
    chunkSizeWarningLimit: 2000,
    rolldownOptions: { checks: { bundlerTimings: false } },
  },
});
await buildOfflineSite(site, "dist/site/trialwright-offline.html");
cpSync("dist/embed", "dist/site/embed", { recursive: true });
const embedded = readdirSync("dist/embed").map((name) => [`trialwright/${name}`, readFileSync(`dist/embed/${name}`)]);
writeFileSync("dist/site/trialwright-embed.zip", zipSync(Object.fromEntries(embedded)));

const schema = execFileSync(process.execPath, ["dist/library/cli.js", "schema"]);
for (const folder of ["library", "site"]) writeFileSync(`dist/${folder}/study.schema.json`, schema);

const compiler = createRequire(import.meta.url).resolve("typescript/bin/tsc");
execFileSync(process.execPath, [compiler, "--project", "tsconfig.types.json", "--noCheck"], { stdio: "inherit" });
cpSync("components/jsx.d.ts", "dist/types/components/jsx.d.ts");
