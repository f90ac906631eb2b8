import { setImmediate } from "node:timers/promises";
import { afterEach } from "vitest";

// Solves block the thread, and vitest gives up on a file whose event loop has not turned for a minute.
afterEach(() => setImmediate());
