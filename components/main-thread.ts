// Every design and estimator hangs from this import, so a page fetches it only if it cannot start a worker.
export { localWorker } from "../simulations/engine/local-worker.ts";
