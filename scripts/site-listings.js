import { fileURLToPath } from "node:url";
import { runnerImport } from "vite";
import { assemble } from "./assemble.js";

const moduleName = "virtual:listings";
const source = fileURLToPath(new URL("../site/listing.ts", import.meta.url));

/**
 * A Vite plugin that runs site/listing.ts while building, and offers its result as data.
 * @returns {import("vite").Plugin}
 */
export function siteListings() {
  let running;
  return {
    name: "trialwright-site-listings",
    resolveId: (id) => (id === moduleName ? `\0${moduleName}` : undefined),
    async load(id) {
      if (id !== `\0${moduleName}`) return undefined;
      const { module } = await (running ??= runnerImport(source, {
        configFile: false,
        logLevel: "warn",
        plugins: [assemble()],
      }));
      return `export default ${JSON.stringify(module.listings)};`;
    },
  };
}
