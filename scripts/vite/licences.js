import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";

const packageOf = (id) => /^[^\0]*\/node_modules\/(@[^/]+\/)?[^/]+/.exec(id)?.[0];

function sectionOf(folder) {
  const { name, version } = JSON.parse(readFileSync(join(folder, "package.json"), "utf8"));
  const texts = readdirSync(folder)
    .filter((file) => /^(licen[cs]e|copying|notice)/i.test(file))
    .map((file) => readFileSync(join(folder, file), "utf8"));
  // seedrandom has its licence at the end of its README.
  if (texts.length === 0) texts.push(...(readFileSync(join(folder, "README.md"), "utf8").match(/^LICENSE[^]*/m) ?? []));
  if (texts.length === 0) throw new Error(`${name} is bundled, but has no licence file.`);
  return [`## ${name} ${version}`, ...texts.map((text) => text.trim())].join("\n\n");
}

/**
 * A Vite plugin that writes licences.md: the licence and any NOTICE of each bundled package. Vite's own list leaves out
 * notices, and the packages inside the worker's script.
 * @returns {import("vite").Plugin}
 */
export function licences() {
  return {
    name: "trialwright-licences",
    generateBundle(_, bundle) {
      const ids = Object.values(bundle)
        .flatMap(({ moduleIds = [] }) => moduleIds)
        .flatMap((id) => [id, ...(this.getModuleInfo(id)?.meta.bundledIds ?? [])]);
      const folders = [...new Set(ids.map(packageOf))].filter(Boolean);
      const sections = folders.map(sectionOf).sort();
      const source = `# Licences of the bundled packages\n\n${sections.join("\n\n")}\n`;
      this.emitFile({ type: "asset", fileName: "licences.md", source });
    },
  };
}
