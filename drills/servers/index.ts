export { answersOk, freePort, LOOPBACK, listens } from "./net.ts";
export { startNginx } from "./nginx.ts";
export { startPostgres } from "./postgres.ts";
export { startPrometheus } from "./prometheus.ts";
export { startRedis } from "./redis.ts";
export { Scope } from "./scope.ts";
