// Finds a Chromium for the tests, or obtains one.
import { execSync } from "node:child_process";
import { existsSync } from "node:fs";
import { delimiter, join, resolve } from "node:path";
import { chromium } from "playwright-core";
import { unpackDebianChromium } from "./debian-chromium.js";

const commands = ["chromium", "chromium-browser", "google-chrome", "google-chrome-stable", "microsoft-edge"];
const installations = [
  "/Applications/Google Chrome.app/Contents/MacOS/Google Chrome",
  "/Applications/Chromium.app/Contents/MacOS/Chromium",
  ...["PROGRAMFILES", "PROGRAMFILES(X86)", "LOCALAPPDATA"].flatMap((folder) =>
    ["Google/Chrome/Application/chrome.exe", "Microsoft/Edge/Application/msedge.exe"].map((path) =>
      join(process.env[folder] ?? "", path),
    ),
  ),
];
const disabledFeatures = [
  // Each new window would load the address bar's pop-ups, which takes longer than a test's own page.
  "WebUIOmniboxPopup",
  "WebUIOmniboxAimPopup",
  // This list replaces Playwright's, so it repeats what keeps the browser off the network and under control.
  "AimEnabled",
  "AvoidCorsURLLoaderRestartOnRedirect",
  "AvoidUnnecessaryBeforeUnloadCheckSync",
  "DestroyProfileOnBrowserClose",
  "HttpsFirstBalancedModeAutoEnable",
  "HttpsUpgrades",
  "LensOverlay",
  "MediaRouter",
  "NetworkTimeServiceQuerying",
  "OptimizationHints",
  "PaintHolding",
  "PreconnectToSearch",
  "msForceBrowserSignIn",
];
const args = [
  "--disable-background-networking",
  "--disable-quic",
  "--disable-component-update",
  "--disable-sync",
  "--disable-gpu",
  `--disable-features=${disabledFeatures.join(",")}`,
];

function installed() {
  const onPath = commands.flatMap((name) =>
    (process.env.PATH ?? "").split(delimiter).map((folder) => join(folder, name)),
  );
  return [...onPath, ...installations, chromium.executablePath()].filter((path) => existsSync(path));
}

function unpacked() {
  return unpackDebianChromium(resolve("node_modules/.cache/debian-chromium"));
}

function downloaded() {
  execSync("npx playwright-core install chromium", { stdio: "inherit" });
  return chromium.executablePath();
}

/** The first that starts: CHROMIUM_PATH alone if it is set; else an installed browser, Debian's, Playwright's. */
export async function launchChromium() {
  const named = process.env.CHROMIUM_PATH;
  const sources = named ? [() => named] : [...installed().map((path) => () => path), unpacked, downloaded];
  const failures = [];
  for (const source of sources) {
    try {
      return await chromium.launch({ executablePath: await source(), args });
    } catch (error) {
      failures.push(error.message.split("\n")[0]);
    }
  }
  throw new Error(`No Chromium would start. Install one, or set CHROMIUM_PATH.\n${failures.join("\n")}`);
}
