let queue: Promise<unknown> = Promise.resolve();

/**
 * Loads a module on first use: `const engine = lazy(() => import("./engine.ts"))`.
 * Loads take turns, because jiti hands a half-evaluated module to a second import that overlaps the first.
 */
export function lazy<Module>(load: () => Promise<Module>): () => Promise<Module> {
  let loading: Promise<Module> | undefined;
  return () => {
    if (!loading) {
      loading = queue.then(load);
      queue = loading.catch(() => {});
    }
    return loading;
  };
}
