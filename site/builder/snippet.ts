// The text that a host pastes into its page.
import type { Draft } from "../../src/study/fields.ts";

/** The element's attributes, each as text. An empty one is left out. */
export type Attributes = Readonly<Record<string, string>>;

export const formats = { html: "HTML or Markdown", react: "React", frame: "An iframe, with no script" } as const;

export interface Embedding {
  readonly attributes: Attributes;
  /** By the name that follows `--trialwright-`. */
  readonly colours: Readonly<Record<string, string>>;
  readonly script: string;
  /** The address of the Trialwright site. */
  readonly site: string;
  readonly title: string;
  /** Of the iframe, in pixels. */
  readonly height: number;
}

export const asJson = (value: Draft): string => (Object.keys(value).length > 0 ? JSON.stringify(value) : "");

/** JSON goes between single quotes, where it stays readable. Braces in a pair would start a Liquid or Vue template. */
function attribute([name, value]: readonly [string, string]): string {
  const quote = value.includes('"') ? "'" : '"';
  const text = value
    .replace(/[&<>]|\{(?=[{%])/g, (sign) => `&#${sign.charCodeAt(0)};`)
    .replaceAll(quote, `&#${quote.charCodeAt(0)};`);
  return `${name}=${quote}${text}${quote}`;
}

const given = (attributes: Attributes): [string, string][] => Object.entries(attributes).filter(([, value]) => value);

const frameAddress = ({ attributes, colours, site }: Embedding): string =>
  `${site}?page=frame#${new URLSearchParams([...given(attributes), ...Object.entries(colours)])}`;

const properties = ({ colours }: Embedding): [string, string][] =>
  Object.entries(colours).map(([name, colour]) => [`--trialwright-${name}`, colour]);

/**
 * Markdown leaves alone a block that opens with a div and has no blank line. The text inside the element shows only if
 * the script does not load, as when its server sends no CORS header.
 */
function htmlSnippet(embedding: Embedding): string {
  const style = properties(embedding).map((pair) => pair.join(": "));
  const attributes = given({ ...embedding.attributes, style: style.join("; ") }).map(attribute);
  return [
    "<div>",
    `  <script type="module" ${attribute(["src", embedding.script])}></script>`,
    `  <trialwright-calculator ${attributes.join("\n    ")}>`,
    "    The sample-size calculator has not loaded.",
    "  </trialwright-calculator>",
    "</div>",
  ].join("\n");
}

function reactSnippet(embedding: Embedding): string {
  const props = given(embedding.attributes).map(([name, value]) =>
    value.startsWith("{") ? `${name}={JSON.stringify(${value})}` : attribute([name, value]),
  );
  const style = properties(embedding);
  if (style.length > 0) props.push(`style={${JSON.stringify(Object.fromEntries(style))}}`);
  const script = `<script type="module" async ${attribute(["src", embedding.script])} />`;
  return ["<>", `  ${script}`, "  <trialwright-calculator", ...props.map((prop) => `    ${prop}`), "  />", "</>"].join(
    "\n",
  );
}

function frameSnippet(embedding: Embedding): string {
  const { title, height } = embedding;
  const attributes = { src: frameAddress(embedding), title, width: "100%", height: String(height), frameborder: "0" };
  return `<iframe ${given(attributes).map(attribute).join(" ")}></iframe>`;
}

export const snippetOf = (format: keyof typeof formats, embedding: Embedding): string =>
  ({ html: htmlSnippet, react: reactSnippet, frame: frameSnippet })[format](embedding);
