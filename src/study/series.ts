/** One solve after another. Each reuses the scenarios already drawn, and starts from the best earlier answer that fits. */
import type { Steps } from "../base/steps.js";
import type { Tracer } from "../base/trace.js";
import { evaluateSteps } from "../dtrap/evaluate.js";
import type { Instance } from "../dtrap/instance.js";
import type { Allocation } from "../dtrap/problem.js";
import type { Result, SolveOptions } from "../dtrap/result.js";
import { solveInstanceSteps } from "../dtrap/solve.js";
import { Sample } from "../saa/sampling/sample.js";

/** Options of work that takes more than one step. The limits among them hold for each solve. */
export interface SeriesOptions extends SolveOptions {
  /** Called as each part of the work begins, with words such as "point 3 of 10". */
  readonly onStage?: (stage: string) => void;
}

const ANSWERS_KEPT = 6;

export class Series {
  private sample: Sample | undefined;
  /** What the sample's memory was made for. */
  private engine = "";
  /** The latest first. */
  private answers: Allocation[] = [];

  /** The tracer follows the first solve. */
  constructor(private tracer?: Tracer) {}

  *solve(instance: Instance, options: SolveOptions): Steps<Result> {
    const shared = (options.threads ?? 1) > 1;
    const engine = `${options.kernels} ${shared}`;
    if (engine !== this.engine || !this.sample?.matches(instance.source)) {
      this.release();
      this.sample = new Sample(instance.source, options.kernels, { shared });
      this.engine = engine;
    }
    const start = (yield* this.bestStart(instance, options)) ?? options.start;
    const result = yield* solveInstanceSteps(
      instance,
      { ...options, start },
      { sample: this.sample, tracer: this.tracer },
    );
    this.tracer = undefined;
    if (result.evaluation) this.answers = [result.allocation, ...this.answers].slice(0, ANSWERS_KEPT);
    return result;
  }

  release(): void {
    this.sample?.release();
    this.sample = undefined;
  }

  private *bestStart(instance: Instance, { start, kernels }: SolveOptions): Steps<Allocation | undefined> {
    const candidates = this.answers.filter((allocation) => isAbout(instance, allocation));
    if (start && candidates.length > 0) candidates.push(start);
    let best: Allocation | undefined;
    let least = Infinity;
    for (const allocation of candidates) {
      const { broken, objective } = yield* evaluateSteps(instance, allocation, kernels);
      if (broken.length === 0 && objective < least) [best, least] = [allocation, objective];
    }
    return best;
  }
}

/** Runs work that needs a series, and frees its sample however the work ends. */
export function* withSeries<T>(work: (series: Series) => Steps<T>, tracer?: Tracer): Steps<T> {
  const series = new Series(tracer);
  try {
    return yield* work(series);
  } finally {
    series.release();
  }
}

function isAbout({ siteOfId, resources: stock }: Instance, allocation: Allocation): boolean {
  const known = new Set(stock?.ids);
  return allocation.every(({ id, resources = [] }) => siteOfId.has(id) && resources.every((name) => known.has(name)));
}
