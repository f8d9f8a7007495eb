/** Comments and layout go. A space stays wherever CSS gives it a meaning, as in a selector or inside `calc`. */
const shortCss = (css) =>
  css
    .replace(/\/\*.*?\*\//gs, "")
    .replace(/\s+/g, " ")
    .replace(/([{;:,]) /g, "$1")
    .replace(/ ([{}])/g, "$1")
    .replaceAll(";}", "}");

/**
 * A minifier leaves the text of Lit's templates alone, and their indentation counts against the first answer's budget.
 * No template here depends on a line break in its markup.
 * @returns {import("vite").Plugin}
 */
export function shortTemplates() {
  return {
    name: "short-templates",
    apply: "build",
    transform(code, id) {
      if (!/\/components\/.*\.ts$/.test(id) || id.includes("/node_modules/")) return undefined;
      const edits = [];
      const visit = (node) => {
        if (typeof node !== "object" || node === null) return;
        if (node.type === "TaggedTemplateExpression" && ["html", "css"].includes(node.tag.name)) {
          const shorten = node.tag.name === "css" ? shortCss : (markup) => markup.replace(/\s*\n\s*/g, " ");
          for (const { start, value } of node.quasi.quasis)
            edits.push([code.indexOf(value.raw, start), value.raw.length, shorten(value.raw)]);
        }
        Object.values(node).forEach(visit);
      };
      visit(this.parse(code));
      const splice = (text, [at, length, short]) => text.slice(0, at) + short + text.slice(at + length);
      return { code: edits.sort((a, b) => b[0] - a[0]).reduce(splice, code), map: null };
    },
  };
}
