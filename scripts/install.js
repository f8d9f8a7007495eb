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

// During `npm install --global` from a git URL, npm passes its global setting on to this script.
if (!isInstalled())
  execSync("npm ci --include=dev --ignore-scripts --global=false --location=project", { stdio: "inherit" });
