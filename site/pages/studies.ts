// The list of the studies that this browser keeps.
import { html, nothing, render } from "lit";
import { repeat } from "lit/directives/repeat.js";
import listings from "virtual:listings";
import { problemsIn } from "../../components/activity.ts";
import { unmarked } from "../../components/views/notices.ts";
import { addressOf, siteAddress } from "../frame.ts";
import { exportStudy } from "../studies/export.ts";
import { allStudies, changeStudy, duplicate, findTable, newId, remove, type SavedStudy } from "../studies/shelf.ts";

async function exportTable({ id, name }: SavedStudy["files"][number]): Promise<void> {
  const [table, { saveFile }, { toCsv }] = await Promise.all([
    findTable(id),
    import("../../components/saving.ts"),
    import("../../src/table/csv.ts"),
  ]);
  if (table) saveFile(name.replace(/\.\w+$/, ""), "csv", toCsv(table));
}

async function importStudy(file: File): Promise<void> {
  const { design, given } = await (await import("../../components/opening.ts")).checkFile(file);
  const [id, name] = [newId(), file.name.replace(/\.json$/i, "")];
  const saved = { id, name, design: design.id, updated: Date.now(), study: given };
  await changeStudy(id, () => ({ ...saved, answer: "", fingerprint: "", tables: [], files: [] }));
}

export function showStudies(main: HTMLElement): void {
  document.title = "My studies | Trialwright";
  const deleted: { name: string; putBack: () => Promise<void> }[] = [];

  async function attempt(act?: () => Promise<unknown>): Promise<void> {
    let trouble = "";
    await act?.().catch((error: unknown) => (trouble = unmarked(problemsIn(error)[0].message)));
    const studies = await allStudies().catch(() => {
      trouble = "This browser keeps no data for this site, so studies last only as long as their tab.";
      return [];
    });
    draw(studies, trouble);
  }

  const action = (text: string, name: string, act: () => Promise<unknown>): unknown =>
    html`<button
      type="button"
      aria-label="${text}: ${name}"
      @click=${(event: MouseEvent) => event.detail > 1 || attempt(act)}
    >
      ${text}
    </button>`;

  function item(study: SavedStudy): unknown {
    const { id, name, design, updated, answer, files } = study;
    const rename = ({ target }: Event): unknown => {
      const typed = (target as HTMLInputElement).value.trim() || name;
      return attempt(() => changeStudy(id, (kept) => kept && { ...kept, name: typed }));
    };
    const when = new Date(updated).toLocaleString(undefined, { dateStyle: "medium", timeStyle: "short" });
    return html`<li class="panel">
      <div class="row">
        <input type="text" aria-label="Name" maxlength="120" .value=${name} @change=${rename} />
        <a class="action" href=${addressOf({ design, study: id })} aria-label="Open: ${name}">Open</a>
        ${action("Duplicate", name, () => duplicate(study))} ${action("Export", name, () => exportStudy(study))}
        ${action("Delete", name, async () => deleted.push({ name, putBack: await remove(study) }))}
      </div>
      ${answer ? html`<p>${answer}</p>` : nothing}
      <p class="quiet">${listings.find((listing) => listing.id === design)?.title ?? design}. Changed ${when}.</p>
      ${files.length > 0 ? html`<div class="row">${files.map((file) => action(`Export ${file.name}`, name, () => exportTable(file)))}</div>` : nothing}
    </li>`;
  }

  function draw(studies: readonly SavedStudy[], trouble: string): void {
    const onFile = ({ target }: Event): void => {
      const input = target as HTMLInputElement;
      const [file] = input.files ?? [];
      if (file) void attempt(() => importStudy(file).finally(() => (input.value = "")));
    };
    const last = deleted.at(-1);
    render(
      html`<div class="opening">
          <h2>My studies</h2>
          <p>
            A study is saved from its first change, with its data files, in this browser alone. A browser can clear its
            data, so export any that you must not lose.
          </p>
          <p class="row">
            <label>Add one from a file <input type="file" name="import" accept=".json" @change=${onFile} /></label>
          </p>
        </div>
        <div role="status">
          ${trouble ? html`<p class="alert">${trouble}</p>` : nothing}
          ${last ? html`<p class="alert">Deleted “${last.name}”. ${action("Put it back", last.name, async () => deleted.pop()?.putBack())}</p>` : nothing}
        </div>
        ${
          studies.length > 0
            ? html`<ul class="studies">
                ${repeat(studies, ({ id }) => id, item)}
              </ul>`
            : html`<p class="panel">
                <span>There are none yet. <a href=${siteAddress}>Start a study</a>.</span>
              </p>`
        }`,
      main,
    );
  }

  addEventListener("pageshow", ({ persisted }) => persisted && void attempt());
  void attempt();
}
