import { defineConfig } from "vite";
import { assemble } from "./scripts/assemble.js";
import { siteListings } from "./scripts/site-listings.js";
import { slimJstat } from "./scripts/slim-jstat.js";
import { workerSource } from "./scripts/worker-source.js";

// For `npm start`. scripts/build.js makes everything in dist/.
export default defineConfig({
  root: "site",
  base: "./",
  plugins: [assemble(), workerSource(), slimJstat(), siteListings()],
});
