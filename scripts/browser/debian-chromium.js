// Unpacks Debian's Chromium into a folder, from the machine's own apt sources. It needs no root and installs nothing.
import { execFileSync } from "node:child_process";
import { randomUUID } from "node:crypto";
import { existsSync, mkdirSync, readdirSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";

const launcher = `#!/bin/sh
root=$(dirname "$0")/root
for folder in "$root"/usr/lib/*-linux-gnu* "$root"/usr/lib/*-linux-gnu*/pulseaudio "$root"/lib/*-linux-gnu*; do
  LD_LIBRARY_PATH=$folder\${LD_LIBRARY_PATH:+:$LD_LIBRARY_PATH}
done
export LD_LIBRARY_PATH FONTCONFIG_FILE="$root/../fonts.conf"
exec "$root/usr/lib/chromium/chromium" "$@"
`;
const fonts = `<fontconfig>
  <dir prefix="relative">root/usr/share/fonts</dir>
  <dir>/usr/share/fonts</dir>
  <cachedir prefix="xdg">fontconfig</cachedir>
  <alias><family>sans-serif</family><prefer><family>Liberation Sans</family></prefer></alias>
</fontconfig>
`;

/** Downloads the packages, with whatever they need that the machine lacks, and returns their files. */
function download(packages, folder) {
  for (const name of ["lists", "archives"]) mkdirSync(join(folder, name, "partial"), { recursive: true });
  const settings = [`Dir::State::Lists=${join(folder, "lists")}`, `Dir::Cache=${folder}`, "Debug::NoLocking=true"];
  const apt = (...words) =>
    execFileSync("apt-get", ["-qq", ...settings.flatMap((setting) => ["-o", setting]), ...words], { stdio: "inherit" });
  apt("update");
  apt("install", "--download-only", "--reinstall", "--no-install-recommends", ...packages);
  return readdirSync(join(folder, "archives"))
    .filter((name) => name.endsWith(".deb"))
    .map((name) => join(folder, "archives", name));
}

function unpack(folder) {
  const downloads = join(folder, "apt");
  for (const archive of download(["chromium", "chromium-common", "fonts-liberation"], downloads)) {
    execFileSync("dpkg-deb", ["--extract", archive, join(folder, "root")]);
  }
  rmSync(downloads, { recursive: true });
  writeFileSync(join(folder, "fonts.conf"), fonts);
  writeFileSync(join(folder, "chromium"), launcher, { mode: 0o755 });
}

/** The path of a script that starts the browser. */
export function unpackDebianChromium(folder) {
  if (!existsSync("/etc/debian_version")) throw new Error("Debian's Chromium needs Debian");
  const path = join(folder, "chromium");
  if (existsSync(path)) return path;
  // Test workers may arrive together. Each unpacks its own copy, and the first to finish moves it into place.
  const draft = `${folder}-${randomUUID()}`;
  try {
    unpack(draft);
    renameSync(draft, folder);
  } catch (error) {
    if (!existsSync(path)) throw error;
  } finally {
    rmSync(draft, { recursive: true, force: true });
  }
  return path;
}
