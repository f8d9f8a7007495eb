// A study inside a link: #study=FORMAT.TEXT.CHECK. It follows the #, so a browser never sends it to a server.
import { fromBase64, toBase64 } from "./base64.ts";
import { InputError } from "./errors.ts";
import type { Draft } from "./fields.ts";
import { parseJson } from "./json.ts";
import { readRecord } from "./validate.ts";

const marker = "#study=";
const linkFormat = 1;
const longestLink = 1_000_000;

/** CRC-32, which catches a link that a mail program has cut or rewritten. */
function checkOf(text: string): string {
  let check = ~0;
  for (let position = 0; position < text.length; position++) {
    check ^= text.charCodeAt(position);
    for (let bit = 0; bit < 8; bit++) check = (check >>> 1) ^ (check & 1 ? 0xedb88320 : 0);
  }
  return (~check >>> 0).toString(16).padStart(8, "0");
}

function refuseLink(message: string): never {
  throw new InputError({ message });
}

export const isLink = (text: string): boolean => text.includes(marker);

/** A link that opens a study on the site at the address `site`. */
export function toLink(study: Readonly<Record<string, unknown>>, site: string): string {
  const base64 = toBase64(JSON.stringify(readRecord(study, "study", '{ "design": "cluster-smart", ... }')));
  const text = base64.replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "");
  const link = `${String(site).split("#")[0]}${marker}${linkFormat}.${text}.${checkOf(text)}`;
  return link.length > longestLink ? refuseLink("The study is too large for a link. Save it as a file.") : link;
}

/** The study in a link, as it was given. */
export function fromLink(link: string): Draft & { readonly design: string } {
  if (typeof link !== "string" || !isLink(link)) refuseLink(`The link holds no study: it has no "${marker}".`);
  if (link.length > longestLink) refuseLink("The link is longer than any that Trialwright makes.");
  // Mail wraps long lines, and a sentence may end right after a link.
  const payload = link.slice(link.indexOf(marker) + marker.length).replace(/\s|%(?:20|0A|0D)/gi, "");
  const [, format, text, check] = /^(\d+)\.([\w-]*)\.?([\da-f]{8})?/.exec(payload) ?? [];
  if (Number(format) > linkFormat) refuseLink("The link comes from a later release: update Trialwright to open it.");
  const damaged = "The link is damaged, perhaps cut short. Ask for it again, or for the study as a file.";
  if (Number(format) !== linkFormat || checkOf(text) !== check || text.length % 4 === 1) refuseLink(damaged);
  const json = fromBase64(text.replaceAll("-", "+").replaceAll("_", "/"));
  const study = readRecord(parseJson(json, "The link's study"), "link's study", '{ "design": ... }');
  return study as Draft & { design: string };
}
