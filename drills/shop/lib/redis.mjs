import { once } from "node:events";
import { connect } from "node:net";

/** Sends one inline command, and throws Redis's error if it answers with one. */
export async function redis(port, command) {
  const socket = connect(port, "127.0.0.1").end(`${command}\r\n`);
  const reply = String(await once(socket, "data")).trim();
  if (reply.startsWith("-")) throw new Error(reply.slice(1));
}
