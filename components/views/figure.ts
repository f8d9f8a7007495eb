import { html, nothing, type TemplateResult } from "lit";
import type { Figure, Shape } from "../../reports/drawing/svg.ts";
import { problemsIn } from "../activity.ts";
import { gridView } from "./grid.ts";
import { memoised } from "./safely.ts";

function elementOf({ tag, attributes, children }: Shape): SVGElement {
  const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) {
    if (value === undefined) continue;
    // Set through the style object, which follows the theme and which a Content-Security-Policy allows.
    if ((name === "fill" || name === "stroke") && value !== "none") element.style[name] = `var(--_${value})`;
    else element.setAttribute(name, String(value));
  }
  element.append(...children.map((child) => (typeof child === "string" ? child : elementOf(child))));
  return element;
}

function drawn(figure: Figure, room: number): SVGElement {
  const { width, height, shapes } = figure.draw(room);
  const attributes = {
    width,
    height,
    viewBox: `0 0 ${width} ${height}`,
    role: "img",
    "aria-label": figure.description,
  };
  return elementOf({ tag: "svg", attributes, children: shapes });
}

function savingView(figure: Figure): TemplateResult {
  async function save(kind: "SVG" | "PNG" | "CSV", { currentTarget }: Event): Promise<void> {
    const status = (currentTarget as HTMLElement).parentElement?.querySelector("[role=status]");
    try {
      await (await import("../saving.ts")).saveFigure(figure, kind);
    } catch (error) {
      status?.replaceChildren(problemsIn(error)[0].message);
    }
  }
  const kinds = ["SVG", "PNG", ...(figure.grid ? (["CSV"] as const) : [])] as const;
  return html`<div class="saving help">
    Save as
    ${kinds.map((kind) => html`<button type="button" class="link" aria-label="Save as ${kind}: ${figure.title}" @click=${(event: Event) => save(kind, event)}>${kind}</button>`)}
    <span role="status"></span>
  </div>`;
}

/** `width` is the room for the drawing, in pixels. */
export function figureBody(figure: Figure, width: number): TemplateResult {
  return html`${memoised([figure, width], () => drawn(figure, width))}
  ${figure.caption ? html`<p class="help">${figure.caption}</p>` : nothing}
  ${
    figure.grid
      ? html`<details>
          <summary>Show as a table</summary>
          ${memoised([figure], () => figure.grid && gridView(figure.grid, figure.title))}
        </details>`
      : nothing
  }
  ${savingView(figure)}`;
}

export const figureView = (figure: Figure, width: number): TemplateResult =>
  html`<div class="card" part="card figure">
    <h3>${figure.title}</h3>
    ${figureBody(figure, width)}
  </div>`;
