/** A line between two of Node's threads that works while both are busy: a port read by hand, and a bell to sleep on. */
import type { MessagePort } from "node:worker_threads";
import type { Link } from "../mip/parallel/messages.js";

export interface LineEnd {
  readonly port: MessagePort;
  /** Each counts the messages sent to one thread. */
  readonly ownBell: Int32Array;
  readonly otherBell: Int32Array;
}

type Receive = (port: MessagePort) => { message: unknown } | undefined;

export function linkOver<Out, In>(
  { port, ownBell, otherBell }: LineEnd,
  receive: Receive,
  close: () => void,
): Link<Out, In> {
  let rings = 0;
  return {
    post(message) {
      port.postMessage(message);
      Atomics.add(otherBell, 0, 1);
      Atomics.notify(otherBell, 0);
    },
    receive() {
      // Reading the bell first means that a message which comes after this look ends the next wait at once.
      rings = Atomics.load(ownBell, 0);
      return receive(port)?.message as In | undefined;
    },
    wait(milliseconds) {
      Atomics.wait(ownBell, 0, rings, milliseconds);
    },
    close,
  };
}
