/**
 * A Vite plugin that keeps a module's constants as `const`. Vite would make them `var`, and V8 could then no longer
 * compile a table or a function into the loops that use it.
 * @returns {import("vite").Plugin}
 */
export const keepConstants = () => ({
  name: "trialwright-keep-constants",
  outputOptions: (options) => ({ ...options, topLevelVar: false }),
});
