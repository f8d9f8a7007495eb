// Pinned scenarios, side by side.
import { html, nothing, render } from "lit";
import { toLink } from "../../src/study/link.ts";
import { version } from "../../src/study/version.ts";
import { siteAddress } from "../frame.ts";
import { allPins, changePins, mostPins, type Pin, type Row } from "../studies/pins.ts";

interface Line {
  readonly label: string;
  /** Empty where a scenario has no such figure. */
  readonly texts: readonly string[];
  readonly differs: boolean;
}

/** A figure's note follows it on a line of its own, and takes no part in the comparison. */
const figureIn = (text: string, hasNotes: boolean): string => (hasNotes ? text.split("\n")[0] : text);

/** An optional input that no scenario sets is left out. */
function linesOf(columns: readonly (readonly Row[])[], hasNotes: boolean): Line[] {
  return [...new Set(columns.flat().map(({ key }) => key))].flatMap((key) => {
    const rows = columns.map((column) => column.find((row) => row.key === key));
    const given = rows.filter((row) => row !== undefined);
    if (given.every(({ isDefault }) => isDefault)) return [];
    // Two designs may word one key differently, as the size of a cluster in all or in each period.
    const labels = [...new Set(given.map(({ label }) => label))];
    const texts = rows.map((row) => (row ? row.text + (labels.length > 1 ? `\n${row.label}` : "") : ""));
    return { label: labels[0], texts, differs: new Set(texts.map((text) => figureIn(text, hasNotes))).size > 1 };
  });
}

function section(title: string, lines: readonly Line[], hasNotes: boolean): unknown {
  const cell = ({ texts }: Line, text: string): unknown => {
    const isOther = figureIn(text, hasNotes) !== figureIn(texts[0], hasNotes);
    const [figure, ...notes] = (text || "—").split("\n");
    return html`<td class=${isOther ? "other" : ""}>
      ${isOther ? html`<mark>${figure}</mark>` : figure}${notes.map((note) => html`<small>${note}</small>`)}
    </td>`;
  };
  return html`<tbody class=${hasNotes ? "answers" : ""}>
    <tr>
      <th scope="rowgroup" colspan=${1 + (lines[0]?.texts.length ?? 0)}>${title}</th>
    </tr>
    ${lines.map(
      (line) =>
        html`<tr>
          <th scope="row">
            ${line.label}${line.differs ? html` <span role="img" aria-label="differs">≠</span>` : nothing}
          </th>
          ${line.texts.map((text) => cell(line, text))}
        </tr>`,
    )}
  </tbody>`;
}

export async function showComparison(main: HTMLElement): Promise<void> {
  document.title = "Compare scenarios | Trialwright";
  const pins = await allPins().catch((): Pin[] => []);
  const change = (apply: (all: Pin[]) => Pin[]): unknown => changePins(apply).then(() => showComparison(main));
  const answers = linesOf(
    pins.map(({ answer }) => answer),
    true,
  );
  const inputs = linesOf(
    pins.map(({ title, inputs }) => [{ key: "design", label: "Design", text: title }, ...inputs]),
    false,
  );
  const head = ({ id, name, study, release }: Pin, at: number): unknown => {
    const rename = ({ target }: Event): unknown =>
      change((all) => all.map((pin) => (pin.id === id ? { ...pin, name: (target as HTMLInputElement).value } : pin)));
    const unpin = (event: MouseEvent): unknown =>
      event.detail > 1 || change((all) => all.filter((pin) => pin.id !== id));
    return html`<th scope="col">
      <input type="text" aria-label="Name of scenario ${at + 1}" .value=${name} @change=${rename} />
      <div class="row">
        <a href=${toLink(study, siteAddress)} aria-label="Open scenario ${at + 1}">Open</a>
        <button type="button" aria-label="Unpin scenario ${at + 1}" @click=${unpin}>Unpin</button>
      </div>
      ${release === version ? nothing : html`<small>Worked out by release ${release}. Open it for today's answer.</small>`}
    </th>`;
  };
  const save = async (): Promise<void> => {
    const rows = [...answers, ...inputs].map(({ label, texts }) => [
      label,
      ...texts.map((text) => text.replaceAll("\n", "; ")),
    ]);
    const { saveGrid } = await import("../../components/saving.ts");
    saveGrid("Scenarios compared", { header: ["Scenario", ...pins.map(({ name }) => name)], rows });
  };
  const warned = pins.flatMap(({ name, warnings }, at) =>
    warnings.map((text) => html`<p class="alert"><b>${at + 1}. ${name}.</b> ${text}</p>`),
  );
  render(
    html`<div class="opening">
        <h2>Compare scenarios</h2>
        <p>
          ${pins.length < 2 ? `Press “Pin to compare” above a calculator, change its inputs or its design, and pin again. Up to ${mostPins} fit.` : "Whatever differs from the first scenario is marked."}
        </p>
      </div>
      ${
        pins.length > 0
          ? html`<div class="panel comparison">
              <div class="scroll" tabindex="0" role="group" aria-label="The scenarios">
                <table>
                  <thead>
                    <tr>
                      <td></td>
                      ${pins.map(head)}
                    </tr>
                  </thead>
                  ${section("Answer", answers, true)}${section("Inputs", inputs, false)}
                </table>
              </div>
              ${warned}
              <div class="row"><button type="button" @click=${save}>Save as CSV</button></div>
            </div>`
          : nothing
      }`,
    main,
  );
}
