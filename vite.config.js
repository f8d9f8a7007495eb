import { defineConfig } from "vite";
import { slimJstat } from "./scripts/slim-jstat.js";
import { workerSource } from "./scripts/worker-source.js";

export default defineConfig({
  root: "site",
  base: "./",
  plugins: [workerSource(), slimJstat()],
  build: { outDir: "../dist/site", emptyOutDir: true, target: "es2022", license: { fileName: "licences.md" } },
});
