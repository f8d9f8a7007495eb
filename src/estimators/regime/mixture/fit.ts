// The maximum of the mixture's likelihood, with its standard errors.
import { symmetricEigen } from "../../../numerics/eigen.ts";
import { dot } from "../../../numerics/cholesky.ts";
import { invert, quadraticForm } from "../../../numerics/matrices.ts";
import { minimiseQuasiNewton, type Smooth } from "../../../numerics/quasi-newton.ts";
import type { Stream } from "../../../random/stream.ts";
import { refuse } from "../../../study/errors.ts";
import { formatInput } from "../../../study/format.ts";
import type { Estimate } from "../../../study/results.ts";
import { waldEstimate } from "../../wald.ts";
import type { Covariates, MixtureData } from "./data.ts";
import type { MixtureOptions } from "./keys.ts";
import { MixtureModel } from "./model.ts";
import type { ResponseLaw } from "./regimes.ts";

const bound = 20;
/** Distinct histories times parameters times starts. */
const mostWork = 10_000_000;

export class MixtureFit {
  readonly logLikelihood: number;
  readonly hasConverged: boolean;
  private readonly model: MixtureModel;
  private readonly theta: Float64Array;

  constructor(
    private readonly data: MixtureData,
    private readonly options: MixtureOptions,
    stream: () => Stream,
  ) {
    this.model = new MixtureModel(options, data.treatments);
    const first = Float64Array.from(this.model.parameters, ({ start }) => start);
    const most = Math.floor(mostWork / data.histories.length / first.length);
    if (options.starts > most) {
      refuse(
        "starts",
        `\`starts\` is ${options.starts}, but with ${formatInput(data.people)} people and ${first.length} parameters it may be at most ${most}. Fewer covariates allow more.`,
      );
    }
    const jitter = options.starts > 1 ? stream() : undefined;
    const best = Array.from({ length: options.starts }, (_, start) =>
      minimiseQuasiNewton(this.loss, start > 0 && jitter ? first.map((it) => it + 0.5 * jitter.normal()) : first, {
        bound,
        tolerance: 1e-6,
      }),
    ).reduce((best, other) => (other.value < best.value ? other : best));
    [this.theta, this.logLikelihood, this.hasConverged] = [best.at, -best.value * data.people, best.hasConverged];
  }

  /** For standardised covariates. */
  law(covariates: Covariates): ResponseLaw {
    return this.model.law(this.theta, covariates);
  }

  /** On the covariates' own scales. None has a standard error if the information is singular. */
  estimates(): Record<string, Estimate> {
    const { parameters } = this.model;
    const covariance = this.covariance();
    const rows = parameters.map((_, j) => this.theta.map((_, k) => Number(j === k)));
    parameters.forEach(({ name, slopes }, j) => {
      if (name === "subjectSd" && this.theta[j] < 0) rows[j][j] = -1;
      if (!slopes) return;
      this.data.standards[slopes.of].forEach(({ mean, sd }, column) => {
        rows[j][slopes.from + column] = -mean / sd;
        rows[slopes.from + column][slopes.from + column] = 1 / sd;
      });
    });
    return Object.fromEntries(
      parameters.map(({ name }, j) => {
        const estimate = dot(rows[j], this.theta);
        if (!covariance) return [name, { estimate, scale: "value" }];
        const se = Math.sqrt(quadraticForm(covariance, rows[j]));
        // An SD lies at or near its bound, where a Wald interval means nothing.
        return [
          name,
          name === "subjectSd"
            ? { estimate, se, scale: "value" }
            : waldEstimate(estimate, se, Infinity, this.options.alpha, "value"),
        ];
      }),
    );
  }

  /** Minus the mean log likelihood. */
  private readonly loss: Smooth = (theta, gradient) => {
    const { histories, people } = this.data;
    const value = this.model.logLikelihood(histories, theta, gradient);
    for (let j = 0; j < gradient.length; j++) gradient[j] /= -people;
    return -value / people;
  };

  private covariance(): Float64Array | undefined {
    const { theta } = this;
    const [order, step] = [theta.length, 1e-4];
    const information = new Float64Array(order * order);
    const gradient = new Float64Array(order);
    for (let j = 0; j < order; j++) {
      for (const sign of [1, -1]) {
        this.loss(theta.with(j, theta[j] + sign * step), gradient);
        gradient.forEach((slope, k) => {
          const part = (sign * slope * this.data.people) / (4 * step);
          information[j * order + k] += part;
          information[k * order + j] += part;
        });
      }
    }
    // The search stops a little short of the maximum, so a flat direction shows a curvature near its tolerance.
    const least = Math.min(...symmetricEigen(information.slice(), order).values);
    return least > 1e-5 * this.data.people ? invert(information, order) : undefined;
  }
}
