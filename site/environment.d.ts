declare module "virtual:listings" {
  const listings: readonly import("./listing.ts").Listing[];
  export default listings;
}

interface ImportMetaEnv {
  /** Set in the build that is one HTML file. */
  readonly OFFLINE?: boolean;
}
