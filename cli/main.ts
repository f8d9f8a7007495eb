// The command works in a thread of its own. However long a fit takes, this one is free to show progress and to stop.
import { isMainThread } from "node:worker_threads";

if (isMainThread) (await import("./supervisor.ts")).supervise();
else await import("./program.ts");
