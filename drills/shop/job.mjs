// A batch job: runs its statements on one database connection, and keeps that open.
import { openConnection } from "./lib/postgres.mjs";
import { settings } from "./lib/service.mjs";

const connection = await openConnection(settings.postgres);
for (const statement of settings.statements) await connection.query(statement);
