// Every design and estimator hangs from this import, so a page fetches it only if it cannot start a worker.
export { localLane } from "../simulations/engine/local-lane.ts";
