import { fileURLToPath } from "node:url";
import { runnerImport } from "vite";

const moduleName = "virtual:listings";
const source = fileURLToPath(new URL("../../site/listing.ts", import.meta.url));

/**
 * A Vite plugin that runs site/listing.ts while building, and offers its result as data.
 * @param {() => import("vite").Plugin[]} plugins
 * @returns {import("vite").Plugin}
 */
export function siteListings(plugins) {
  let running;
  return {
    name: "trialwright-site-listings",
    resolveId: (id) => (id === moduleName ? `\0${moduleName}` : undefined),
    async load(id) {
      if (id !== `\0${moduleName}`) return undefined;
      const { module } = await (running ??= runnerImport(source, {
        configFile: false,
        logLevel: "warn",
        plugins: plugins(),
      }));
      return `export default ${JSON.stringify(module.listings)};`;
    },
  };
}
