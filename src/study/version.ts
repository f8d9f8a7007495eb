// By name, so that the rest of the file stays out of the bundles.
import { version as release } from "../../package.json";

/** The release of Trialwright, as a protocol should cite it. */
export const version: string = release;
