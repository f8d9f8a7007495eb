// A browser may refuse storage, or fill it. The site then works as before, and only forgets.

type Shelf = "localStorage" | "sessionStorage";

export function recall(shelf: Shelf, key: string): unknown {
  try {
    return JSON.parse(window[shelf].getItem(`trialwright:${key}`) ?? "null") ?? undefined;
  } catch {
    return undefined;
  }
}

export function keep(shelf: Shelf, key: string, value: unknown): boolean {
  try {
    window[shelf].setItem(`trialwright:${key}`, JSON.stringify(value));
    return true;
  } catch {
    return false;
  }
}

/** Calls back before the page is reloaded or left. A phone may drop a hidden page with no further word. */
export function beforeLeaving(save: () => void): void {
  addEventListener("pagehide", save);
  document.addEventListener("visibilitychange", () => document.hidden && save());
}
