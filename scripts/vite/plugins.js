import { assemble } from "./assemble.js";
import { keepConstants } from "./keep-constants.js";
import { shortTemplates } from "./short-templates.js";
import { siteListings } from "./site-listings.js";
import { slimJstat } from "./slim-jstat.js";
import { workerSource } from "./worker-source.js";

/**
 * The one list of plugins, for the site, the library, the worker, scripts and tests. Two of them start a build of
 * their own, and are given the list for it.
 * @returns {import("vite").Plugin[]}
 */
export function plugins() {
  return [assemble(), keepConstants(), shortTemplates(), slimJstat(), workerSource(plugins), siteListings(plugins)];
}
