// Just enough of Postgres's wire protocol for simple statements, with a pool.
import { connect } from "node:net";

function frame(type, payload) {
  const length = Buffer.alloc(4);
  length.writeInt32BE(Buffer.byteLength(payload) + 4);
  return Buffer.concat([Buffer.from(type), length, Buffer.from(payload)]);
}

/** Resolves to a connection, whose `query(sql)` settles when the server is ready for the next. */
export async function openConnection({ port, user, database, application }) {
  const socket = connect(port, "127.0.0.1");
  let unread = Buffer.alloc(0);
  let waiter;
  let failure;
  socket.on("data", (chunk) => {
    unread = Buffer.concat([unread, chunk]);
    while (unread.length >= 5 && unread.length > unread.readInt32BE(1)) {
      const [type, end] = [String.fromCharCode(unread[0]), unread.readInt32BE(1) + 1];
      if (type === "E") failure = new Error(unread.toString("utf8", 5, end).match(/\0M([^\0]*)/)?.[1]);
      if (type === "Z") failure ? waiter.reject(failure) : waiter.resolve();
      unread = unread.subarray(end);
    }
  });
  socket.on("error", (error) => waiter.reject(error));
  socket.on("close", () => waiter.reject(failure ?? new Error("the database closed the connection")));
  const send = (bytes) =>
    new Promise((resolve, reject) => {
      [waiter, failure] = [{ resolve, reject }, undefined];
      socket.write(bytes, (error) => error && reject(error));
    });
  await send(frame("", `\0\x03\0\0user\0${user}\0database\0${database}\0application_name\0${application}\0\0`));
  return { query: (sql) => send(frame("Q", `${sql}\0`)), isOpen: () => !socket.destroyed };
}

/** Returns `query(sql)`, which fails at once when every connection is in use. */
export function createPool(target, size) {
  const idle = [];
  let inUse = 0;
  return async (sql) => {
    if (inUse >= size) throw new Error(`all ${size} connections of the pool are in use`);
    inUse++;
    let connection = idle.pop();
    try {
      if (!connection?.isOpen()) connection = await openConnection(target);
      await connection.query(sql);
    } finally {
      inUse--;
      if (connection) idle.push(connection);
    }
  };
}
