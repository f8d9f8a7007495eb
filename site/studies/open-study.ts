// The study that a tab is working on, and how it is kept.
import { figuresOf } from "../../components/views/headline.ts";
import type { Workspace } from "../../components/workspace.ts";
import { isRecord, type Draft } from "../../src/study/fields.ts";
import { keep, recall } from "../storage.ts";
import { changeStudy, findStudy, keepTables, newId, type SavedStudy } from "./shelf.ts";
import { packed, unpacked } from "./state-text.ts";

/** What the tab itself keeps. Unlike the shelf, it can be written at the very moment of a reload. */
interface InTab {
  readonly state: string;
  readonly base: string;
  readonly fingerprint: string;
}

export class OpenStudy {
  /** Undefined until the study is first saved. An example that is only looked at is not. */
  name: string | undefined;
  /** Why it is not kept as the user would expect, if it is not. */
  trouble = "";
  /** The fingerprint of the entries as this tab last read or wrote them. */
  private base: string | undefined;
  private written = "";
  private readonly keptTables = new Set<string>();
  private saving: Promise<void> = Promise.resolve();
  private workspace: Workspace | undefined;

  constructor(
    public id: string,
    private readonly onSaved: () => void,
  ) {}

  /** What was kept under this id: the tab's own state, unless another tab has since saved and this one had not edited. */
  async recalled(): Promise<{ state?: Draft; study?: Draft }> {
    const saved = await findStudy(this.id).catch(() => undefined);
    const inTab = recall("sessionStorage", `study:${this.id}`) as InTab | undefined;
    const isOwn = isRecord(inTab) && (!saved || inTab.fingerprint !== inTab.base || inTab.base === saved.fingerprint);
    const text = isOwn ? inTab.state : saved?.state;
    [this.name, this.base] = [saved?.name, isOwn ? inTab.base : saved?.state && saved.fingerprint];
    for (const id of saved?.tables ?? []) this.keptTables.add(id);
    return { state: text ? await unpacked(text).catch(() => undefined) : undefined, study: saved?.study };
  }

  /** Takes a workspace that has been filled. */
  watch(workspace: Workspace): void {
    this.workspace = workspace;
    this.base ??= this.describe(workspace).saved.fingerprint;
  }

  keepInTab(): void {
    if (!this.workspace) return;
    const { state, fingerprint } = this.describe(this.workspace).saved;
    keep("sessionStorage", `study:${this.id}`, { state, base: this.base, fingerprint });
  }

  /** A file is stored as soon as it is read, since that cannot be done at the moment of a reload. */
  keepNewTables(): void {
    const { workspace, keptTables } = this;
    const { tables } = packed(workspace && [workspace.pilot.snapshot(), workspace.tools.snapshot()]);
    const fresh = [...tables].filter(([id]) => !keptTables.has(id));
    if (fresh.length === 0) return;
    for (const [id] of fresh) keptTables.add(id);
    keepTables(new Map(fresh)).catch(() => fresh.forEach(([id]) => keptTables.delete(id)));
  }

  /** Saves whatever has changed. With a name, it saves even an untouched example. */
  save(name?: string): Promise<void> {
    this.saving = this.saving
      .then(() => this.write(name))
      .catch(() => {
        this.trouble =
          "This browser is not keeping the study between visits. Export it, or copy its link under Report.";
      })
      .then(this.onSaved);
    return this.saving;
  }

  private describe(workspace: Workspace): { saved: SavedStudy; tables: ReturnType<typeof packed>["tables"] } {
    const { design, values } = workspace;
    const state = workspace.snapshot();
    const { text, tables } = packed(state);
    const { files } = packed([state.pilot, state.tools]);
    const day = new Date().toLocaleString("en-GB", { dateStyle: "medium", timeStyle: "short" });
    const saved = {
      id: this.id,
      name: this.name ?? `${design.title}, ${day}`,
      design: design.id,
      updated: Date.now(),
      study: values.stored,
      answer: (figuresOf(workspace) ?? []).map(({ label, value }) => `${label} ${value}`).join(" · "),
      state: text,
      fingerprint: JSON.stringify([values.values, values.choices, files.map(({ id }) => id)]),
      tables: [...tables.keys()],
      files,
    };
    return { saved, tables };
  }

  private async write(name?: string): Promise<void> {
    if (!this.workspace) return;
    const { saved, tables } = this.describe(this.workspace);
    const isEdited = saved.fingerprint !== this.base || name !== undefined;
    const content = `${saved.answer}${saved.state}`;
    if (!isEdited && (this.name === undefined || content === this.written)) return;
    await keepTables(new Map([...tables].filter(([id]) => !this.keptTables.has(id))));
    for (const id of tables.keys()) this.keptTables.add(id);

    let result = undefined as SavedStudy | undefined;
    let isOvertaken = false as boolean;
    await changeStudy(this.id, (kept) => {
      isOvertaken = kept?.state !== undefined && ![this.base, saved.fingerprint].includes(kept.fingerprint);
      if (isOvertaken || (!kept && !isEdited)) return kept;
      return (result = {
        ...saved,
        name: name ?? kept?.name ?? saved.name,
        updated: isEdited ? saved.updated : (kept?.updated ?? 0),
      });
    });
    this.trouble = this.trouble.startsWith("Another") ? this.trouble : "";
    if (isOvertaken && isEdited) {
      const copy = (result = { ...saved, id: newId(), name: name ?? `${saved.name} (this tab)` });
      await changeStudy(copy.id, () => copy);
      this.trouble = `Another tab has changed “${saved.name}”, so your changes here are saved as a study of their own.`;
    }
    this.written = content;
    if (result) [this.id, this.name, this.base] = [result.id, result.name, result.fingerprint];
  }
}
