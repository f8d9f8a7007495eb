import { readFileSync, writeFileSync } from "node:fs";
import { build } from "vite";

/**
 * The whole site as one HTML file, which works from a disk with no network.
 * @param {import("vite").InlineConfig} site
 * @param {string} path
 */
export async function buildOfflineSite(site, path) {
  const { output } = await build({
    ...site,
    define: { "import.meta.env.OFFLINE": "true" },
    build: {
      write: false,
      target: "es2022",
      modulePreload: false,
      assetsInlineLimit: Infinity,
      chunkSizeWarningLimit: Infinity,
      rolldownOptions: { output: { codeSplitting: false } },
    },
  });
  const textOf = (ending) => {
    const file = output.find(({ fileName }) => fileName.endsWith(ending));
    return String(file.code ?? file.source);
  };
  // Inside a script element, these would end it or hide its end.
  const script = textOf(".js").replace(/<(?=\/script|!--)/gi, "\\x3C");
  const icon = `data:image/svg+xml,${encodeURIComponent(readFileSync("site/icon.svg", "utf8"))}`;
  const page = textOf(".html")
    .replace(/<link rel="icon"[^>]*>/, () => `<link rel="icon" href="${icon}">`)
    .replace(/<link rel="stylesheet"[^>]*>/, () => `<style>${textOf(".css")}</style>`)
    .replace(/<script type="module"[^>]*><\/script>/, () => `<script type="module">${script}</script>`);
  writeFileSync(path, `${page}<!--\n${textOf("licences.md").replaceAll("--", "- -")}\n-->\n`);
}
