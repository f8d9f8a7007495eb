import type { Progress, SimulateOptions } from "../simulations/engine/options.ts";
import { settingFields } from "../simulations/engine/run-fields.ts";
import { InputError } from "../src/study/errors.ts";
import type { Simulation } from "../src/study/results.ts";
import { readFields } from "../src/study/validate.ts";
import { Activity, problemsIn } from "./activity.ts";
import type { Answer } from "./answer.ts";
import type { Control } from "./form/control.ts";
import { controlsOf } from "./form/controls.ts";
import { FormValues } from "./form/values.ts";

/** `AbortSignal.any` came only with Safari 17.4. */
function either(...signals: readonly (AbortSignal | undefined)[]): AbortSignal {
  const controller = new AbortController();
  for (const signal of signals) {
    if (signal?.aborted) controller.abort(signal.reason);
    signal?.addEventListener("abort", () => controller.abort(signal.reason), { signal: controller.signal });
  }
  return controller.signal;
}

/** "Check by simulation": the run and its settings. */
export class Check {
  readonly activity: Activity<Simulation, Progress>;
  readonly settings = new FormValues(settingFields);
  /** The views of a result, once there has been one to show. */
  outcome: typeof import("./views/check-outcome.ts") | undefined;

  constructor(
    private readonly redraw: () => void,
    private readonly onResult: (result: Simulation) => void,
  ) {
    this.activity = new Activity(redraw);
  }

  run(answer: Answer, options: SimulateOptions): Promise<Simulation> {
    const { sizedStudy, data, problems } = answer;
    return this.activity.start(async (cancelled, show) => {
      if (!sizedStudy || problems.length > 0) throw new InputError(problems);
      const [{ inBackground, readRunOptions, runSimulation }] = await Promise.all([
        import("./background.ts"),
        this.loadOutcome(),
      ]);
      const checked = readRunOptions(options);
      const signal = either(cancelled, checked.signal);
      const onProgress = (progress: Progress): void => {
        show(progress);
        checked.onProgress?.(progress);
      };
      const result = await inBackground({ ...checked, signal }, (pool) =>
        runSimulation(pool, sizedStudy, { ...checked, data: checked.data ?? data, onProgress }),
      );
      this.onResult(result);
      return result;
    });
  }

  snapshot(): unknown {
    return this.activity.snapshot();
  }

  restore(result: unknown): void {
    this.activity.restore(result);
    // If its views cannot be fetched, the check is simply offered again.
    this.loadOutcome().then(this.redraw, () => this.activity.reset());
  }

  /** The same settings serve everything that simulates. `id` keeps apart the places that show them. */
  settingControls(id: string): Control[] {
    const { settings, redraw } = this;
    try {
      readFields(settingFields, settings.resolve().input);
      return controlsOf(settings, { id, redraw });
    } catch (error) {
      return controlsOf(settings, { id, redraw, problems: problemsIn(error) });
    }
  }

  async loadOutcome(): Promise<void> {
    this.outcome ??= await import("./views/check-outcome.ts");
  }
}
