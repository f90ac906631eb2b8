/** The native peers: where they are installed, and how they are spoken to. Each runs in a Python process of its own. */
import { spawn } from "node:child_process";
import { homedir } from "node:os";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { fileURLToPath } from "node:url";

/** Outside the checkout, since it is large and every checkout can share it. */
export const NATIVE_FOLDER = process.env.DTRAP_NATIVE_PEERS ?? join(homedir(), ".cache/dtrap/native-peers");
export const PYTHON = join(NATIVE_FOLDER, process.platform === "win32" ? "python.exe" : "bin/python");

/** A loader, as solvers.js describes. The time is taken in Python, around the solver's own call. */
export const nativePeer = (name) => async () => {
  const script = fileURLToPath(new URL("native.py", import.meta.url));
  const env = { ...process.env, OMP_NUM_THREADS: "1", OPENBLAS_NUM_THREADS: "1" };
  const child = spawn(PYTHON, [script, name], { env, stdio: ["pipe", "pipe", "inherit"] });
  const replies = createInterface({ input: child.stdout })[Symbol.asyncIterator]();
  const asLists = (_, value) => (ArrayBuffer.isView(value) ? Array.from(value) : value);
  const send = (request) => child.stdin.write(`${JSON.stringify(request, asLists)}\n`);
  return ({ cost, offset, lower, upper, integer }) => {
    send({ open: { cost, offset, lower, upper, integer } });
    return {
      add: ({ indices, values, lower, upper }) => send({ add: { indices, values, lower, upper } }),
      async solve(settings) {
        send({ solve: settings });
        for (let reply = await replies.next(); !reply.done; reply = await replies.next()) {
          if (reply.value.startsWith("{")) return JSON.parse(reply.value);
        }
        throw new Error(`${name} ended without an answer`);
      },
    };
  };
};
