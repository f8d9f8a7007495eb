// Installs the dependencies if they are missing or out of date, so that `npm start` and `npm test` work on a fresh clone.
import { execSync } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";

const packagesIn = (lockFile) => JSON.parse(readFileSync(lockFile, "utf8")).packages;

function isInstalled() {
  if (!existsSync("node_modules/.package-lock.json")) return false;
  const installed = packagesIn("node_modules/.package-lock.json");
  return Object.entries(packagesIn("package-lock.json")).every(
    ([path, wanted]) => path === "" || wanted.optional || installed[path]?.version === wanted.version,
  );
}

// To prepare a git URL, npm runs a second install. That one inherits --global, and takes the first one's folder from it.
if (process.env._PACOTE_NO_PREPARE_ && process.env.npm_config_global === "true") {
  console.error(
    "npm cannot build a git URL during a global install. Run `npm pack URL`, then `npm install --global` on the .tgz file that it makes.",
  );
  process.exit(1);
}

if (!isInstalled()) execSync("npm ci --include=dev --ignore-scripts", { stdio: "inherit" });
