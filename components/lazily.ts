/**
 * Code that most visitors never need, and that the first answer therefore does not wait for. The function that this
 * gives returns the module if it has come, and otherwise fetches it and then calls `redraw`.
 */
export function lazily<Module>(load: () => Promise<Module>): (redraw: () => void) => Module | undefined {
  let loaded: Module | undefined;
  return (redraw) => {
    // A fetch that fails is tried again with the next drawing.
    if (!loaded)
      load()
        .then((module) => (loaded = module))
        .then(redraw, () => undefined);
    return loaded;
  };
}
