import manifest from "../../package.json" with { type: "json" };

/** The release of Trialwright, as a protocol should cite it. */
export const version: string = manifest.version;
