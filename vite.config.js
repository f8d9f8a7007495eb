import { defineConfig } from "vite";
import { workerSource } from "./scripts/worker-source.js";

export default defineConfig({
  root: "site",
  base: "./",
  plugins: [workerSource()],
  build: { outDir: "../dist/site", emptyOutDir: true, target: "es2022", license: { fileName: "licences.md" } },
});
