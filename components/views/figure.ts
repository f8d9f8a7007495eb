import { html, nothing, type TemplateResult } from "lit";
import { guard } from "lit/directives/guard.js";
import type { Figure, Shape } from "../../reports/drawing/svg.ts";
import { gridView } from "./grid.ts";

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

/** `width` is the room for the drawing, in pixels. */
export function figureBody(figure: Figure, width: number): TemplateResult {
  return html`${guard([figure, width], () => drawn(figure, width))}
  ${figure.caption ? html`<p class="help">${figure.caption}</p>` : nothing}
  ${
    figure.grid
      ? html`<details>
          <summary>Show as a table</summary>
          ${guard([figure], () => figure.grid && gridView(figure.grid, figure.title))}
        </details>`
      : nothing
  }`;
}

export const figureView = (figure: Figure, width: number): TemplateResult =>
  html`<div class="card" part="card figure">
    <h3>${figure.title}</h3>
    ${figureBody(figure, width)}
  </div>`;
