import type { SavedStudy } from "./shelf.ts";

/** The study's file, which the page and the command both open. */
export async function exportStudy({ name, study }: Pick<SavedStudy, "name" | "study">): Promise<void> {
  const { saveFile } = await import("../../components/saving.ts");
  saveFile(name, "json", `${JSON.stringify(study, null, 2)}\n`);
}
