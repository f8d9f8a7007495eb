import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, join } from "node:path";

/** A new profile would otherwise call home. */
const quiet = {
  "network.dns.disabled": true,
  "network.captive-portal-service.enabled": false,
  "network.connectivity-service.enabled": false,
  "datareporting.policy.dataSubmissionEnabled": false,
  "app.update.enabled": false,
  "browser.aboutwelcome.enabled": false,
};

function findFirefox() {
  const onPath = (process.env.PATH ?? "")
    .split(delimiter)
    .flatMap((folder) => ["firefox-esr", "firefox"].map((name) => join(folder, name)));
  const found = process.env.FIREFOX ?? onPath.find((path) => existsSync(path));
  if (!found) throw new Error("Firefox was not found. Install firefox-esr, or give its path in FIREFOX.");
  return found;
}

/**
 * Opens a page in the installed Firefox, and gives the way to close it. Playwright drives only its own build of
 * Firefox, so the page must drive itself.
 * @param {string} address
 * @returns {() => Promise<void>}
 */
export function openInFirefox(address) {
  const profile = mkdtempSync(join(tmpdir(), "trialwright-firefox-"));
  const settings = Object.entries(quiet).map(([name, value]) => `user_pref("${name}", ${value});\n`);
  writeFileSync(join(profile, "user.js"), settings.join(""));
  const options = ["--headless", "--no-remote", "--profile", profile, address];
  const firefox = spawn(findFirefox(), options, { stdio: "ignore", env: { ...process.env, HOME: profile } });
  const ended = once(firefox, "exit");
  return async () => {
    firefox.kill();
    await ended;
    rmSync(profile, { recursive: true, force: true, maxRetries: 10 });
  };
}
