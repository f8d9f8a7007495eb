const mostSteps = 200;

/** The states that a form has been in, for undo and redo. */
export class History<Moment> {
  private moments: Moment[] = [];
  private at = -1;
  private typingIn: string | undefined;

  get present(): Moment | undefined {
    return this.moments[this.at];
  }

  /** −1 is undo, and 1 redo. */
  canMove(step: number): boolean {
    return this.at + step in this.moments;
  }

  move(step: number): Moment | undefined {
    if (!this.canMove(step)) return undefined;
    this.endTyping();
    return this.moments[(this.at += step)];
  }

  /** Keystrokes in one box make one step, until `endTyping`. */
  record(moment: Moment, typingIn?: string): void {
    const isSameStep = typingIn !== undefined && typingIn === this.typingIn;
    this.moments = [...this.moments.slice(0, this.at + Number(!isSameStep)), moment].slice(-mostSteps);
    [this.at, this.typingIn] = [this.moments.length - 1, typingIn];
  }

  endTyping(): void {
    this.typingIn = undefined;
  }

  /** Only the nearest steps are kept over a reload. */
  snapshot(): unknown {
    const from = Math.max(0, this.at - 30);
    return { moments: this.moments.slice(from, this.at + 30), at: this.at - from };
  }

  restore(state: unknown): void {
    ({ moments: this.moments, at: this.at } = state as { moments: Moment[]; at: number });
  }
}
