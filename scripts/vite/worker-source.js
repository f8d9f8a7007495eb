import { fileURLToPath } from "node:url";
import { build } from "vite";

const moduleName = "virtual:worker-source";
const entry = fileURLToPath(new URL("../../simulations/engine/worker-entry.ts", import.meta.url));

/** One build serves every bundle that a process makes. */
let bundling;

/**
 * A Vite plugin that offers the bundled worker as a string. A string needs no URL, so it starts alike in Node, from
 * another origin, and after a user's bundler has moved our files.
 * @param {() => import("vite").Plugin[]} plugins
 * @returns {import("vite").Plugin}
 */
export function workerSource(plugins) {
  return {
    name: "trialwright-worker-source",
    resolveId: (id) => (id === moduleName ? `\0${moduleName}` : undefined),
    async load(id) {
      if (id !== `\0${moduleName}`) return undefined;
      if (this.meta.watchMode) bundling = undefined;
      const [{ output }] = await (bundling ??= build({
        configFile: false,
        logLevel: "warn",
        plugins: plugins(),
        build: {
          write: false,
          target: "es2022",
          lib: { entry, formats: ["iife"], name: "worker" },
          rolldownOptions: { output: { minify: true } },
        },
      }));
      const [chunk] = output;
      for (const file of chunk.moduleIds) if (!file.startsWith("\0")) this.addWatchFile(file);
      return { code: `export default ${JSON.stringify(chunk.code)};`, meta: { bundledIds: chunk.moduleIds } };
    },
  };
}
