/** Labelled logs from made-up statements behind many kinds of header. The label of a line is its statement. */

export function seeded(seed) {
  let state = seed;
  const next = () => {
    state = (Math.imul(state, 1664525) + 1013904223) | 0;
    return (state >>> 8) / 2 ** 24;
  };
  const int = (below) => Math.floor(next() * below);
  const pick = (items) => (typeof items === "string" ? pick(items.split(" ")) : items[int(items.length)]);
  const hex = (length) => Array.from({ length }, () => int(16).toString(16)).join("");
  return { next, int, pick, hex };
}

const values = ({ int, pick, hex }) => ({
  n: () => `${int(5000)}`,
  ip: () => `10.${int(4)}.${int(9)}.${int(250)}`,
  ip6: () => `fe80::${hex(4)}:${hex(4)}:${hex(4)}`,
  mac: () => Array.from({ length: 6 }, () => hex(2)).join(":"),
  id: () => hex(8),
  uuid: () => [8, 4, 4, 4, 12].map(hex).join("-"),
  user: () => pick("ada grace linus fred test admin oracle support guest ftp ubuntu pi git deploy user1 1234 www-data"),
  few: () => pick("ada grace"),
  city: () => pick("Oslo Lima Pune Accra Quito Hanoi Perth Turin Leeds Kyoto"),
  queue: () => pick("emails invoices thumbnails"),
  host: () => pick("db.example.com cache.internal.example.net example.org web-3 localhost 10.0.0.9"),
  path: () => `/${pick("srv var/lib opt")}/${pick("shop media backup")}/${pick("a.txt index data7.bin")}`,
  win: () => `C:\\${pick("Apps Data")}\\${pick("shop media")}\\${pick("core.dll setup.exe")}`,
  size: () => `${int(900)}${pick([" B", ".5 KB", ".1 MB", "kB"])}`,
  took: () => `${int(900)}${pick(["ms", " ms", ".2s", "µs"])}`,
  list: () => Array.from({ length: 1 + int(5) }, () => `part-${int(99)}`).join(pick([", "])),
  pkg: () => pick("com.example.mail org.sample.maps com.example.camera net.demo.chat"),
  bool: () => pick("true false"),
  date: () => `${pick("Mon Tue Sat")} ${pick("Jan Feb Oct")} ${10 + int(18)} 10:1${int(9)}:00 2025`,
  title: () => pick(["Blue Mug", "Desk", "Tall Green Lamp", "Rug"]),
  pod: () => `${pick("cart search web")}-${hex(9)}-${pick("xkqzp b7wzt mmcvr q2x9d")}`,
  mail: () => `${pick("ada grace.h linus")}@${pick("example.com example.org")}`,
});

export const STATEMENTS = `Accepted key for {user} from {ip} port {n}
Rejected key for {user} from {ip} port {n}
Rejected key for unknown user {user} from {ip} port {n}
Unknown user {user} from {ip}
auth_request: unknown user {user} [early]
lease opened for user {few}
lease closed for user {few}
Connection closed by {ip} [early]
Connection reset by {ip} [early]
shipment {id} left {city} for {city}
user {user} moved to {city} with plan {queue}
consumer for queue {queue} started
consumer for queue {queue} stopped
Resolved {host} in {took}
Could not resolve {host}: no such name
wrote {size} to {path}
read {size} from {path}
Loading {win} with flags 0x{id}
compacting {list} into one segment
launch package={pkg} visible={bool} uid={n}
cache hit for key {uuid}
cache miss for key {uuid}
certificate is valid until {date}
added "{title}" to cart {n}
Pod {pod} is ready
Pod {pod} is not ready
link to {ip6} via {mac} is up
link to {ip6} via {mac} is down
Sent receipt to {mail}
onScreenChanged {n}
onBatteryChanged {n}
getBrightness level={n}
setBrightness level={n}
nominal
warning
fan speeds ( {n} {n} {n} )
parity error in bank {n} was corrected
{n} lanes retrained, {n} left
job_{n} moved from QUEUED to RUNNING
job_{n} moved from RUNNING to DONE
Worker::flush() - wrote {n} rows
Worker::merge() - joined {n} rows
retry {n} of {n} after {took}: connection refused
retry {n} of {n} after {took}: connection timed out
({few}) CMD (run-backup --all)
Mounting volume: {path}
Unmounting volume: {path}
Started: {uuid}
Finished: {uuid}`.split("\n");

const two = (number) => `${number}`.padStart(2, "0");
const MONTHS = "Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec".split(" ");

function partsOf(time, { int, pick, hex }) {
  const date = new Date(time);
  const iso = date.toISOString();
  const [day, clock, ms] = [iso.slice(0, 10), iso.slice(11, 19), iso.slice(20, 23)];
  const month = MONTHS[date.getUTCMonth()];
  const level = pick("INFO INFO WARN ERROR");
  return {
    ...{ iso, day, clock, ms, month, level, lower: level.toLowerCase(), letter: level[0], year: day.slice(0, 4) },
    title: { INFO: "Info", WARN: "Warning", ERROR: "Error" }[level],
    dd: two(date.getUTCDate()),
    mm: day.slice(5, 7),
    syslog: `${month} ${`${date.getUTCDate()}`.padStart(2)} ${clock}`,
    epoch: Math.floor(time / 1000),
    pid: 100 + int(9000),
    host: pick("alpha beta gamma-2 delta"),
    unit: pick("Store Mailer Gate NetMonitor"),
    program: pick("storaged mailer gate(auth) net.monitor /usr/sbin/relay"),
    logger: `org.example.${pick("core io.net")}.${pick("Store Mailer Gate")}`,
    thread: pick(["main", "pool-2-thread-7", "RPC handler 3 on 8020", "Event Dispatcher", "Sender[id=2]"]),
    rack: pick([`C${int(9)}-S${int(9)}:B${int(20)}`, "NONE", "UNKNOWN_PLACE"]),
    tag: pick("- - - MEMFAULT LINKDOWN"),
    area: pick("CORE DISK FABRIC"),
    trace: hex(16),
    app: pick(["mail.exe", "browser.exe *64", "Sync.exe"]),
    pick,
  };
}

const json = JSON.stringify;

export const HEADERS = {
  none: (_, m) => m,
  iso: (p, m) => `${p.iso} ${p.level} ${m}`,
  "level first": (p, m) => `[${p.level}] ${p.day} ${p.clock} ${p.logger} - ${m}`,
  log4j: (p, m) => `${p.day} ${p.clock},${p.ms} ${p.level} [${p.thread}] ${p.logger}: ${m}`,
  logback: (p, m) => `${p.clock}.${p.ms} [${p.thread}] ${p.level.padEnd(5)} ${p.logger} - ${m}`,
  spring: (p, m) =>
    `${p.iso} ${p.level.padStart(5)} ${p.pid} --- [${p.thread.padStart(15)}] ${p.logger.padEnd(40)} : ${m}`,
  python: (p, m) => `${p.day} ${p.clock},${p.ms} - ${p.unit.toLowerCase()} - ${p.level} - ${m}`,
  "python default": (p, m) => `${p.level}:${p.unit.toLowerCase()}.api:${m}`,
  loguru: (p, m) => `${p.day} ${p.clock}.${p.ms} | ${p.level.padEnd(8)} | shop.${p.unit}:run:${p.pid} - ${m}`,
  ruby: (p, m) => `${p.letter}, [${p.iso.slice(0, -1)} #${p.pid}] ${p.level.padStart(5)} -- ${p.unit}: ${m}`,
  monolog: (p, m) => `[${p.day} ${p.clock}] ${p.unit.toLowerCase()}.${p.level}: ${m}`,
  go: (p, m) => `${p.day.replaceAll("-", "/")} ${p.clock} ${p.unit.toLowerCase()}.go:${p.pid}: ${m}`,
  rust: (p, m) => `${p.iso} ${p.level.padStart(5)} shop::${p.unit.toLowerCase()}: ${m}`,
  "env logger": (p, m) => `[${p.iso} ${p.level.padEnd(5)} shop::${p.unit.toLowerCase()}] ${m}`,
  brackets: (p, m) => `[${p.iso}][${p.level.padEnd(5)}][${p.logger}   ] [${p.host}] ${m}`,
  "zap console": (p, m) => `${p.iso}\t${p.lower}\t${p.unit}\tshop/run.go:${p.pid}\t${m}\t{"trace": "${p.trace}"}`,
  klog: (p, m) => `${p.letter}${p.mm}${p.dd} ${p.clock}.${p.ms}000 ${`${p.pid}`.padStart(7)} ${p.unit}.go:12] ${m}`,
  syslog: (p, m) => `${p.syslog} ${p.host} ${p.program}[${p.pid}]: ${m}`,
  "syslog, odd tags": (p, m) =>
    `${p.syslog} ${p.host} ${p.pick(["kernel:", `Photo Agent[${p.pid}]:`, `init[1] (org.example.job.${p.pid}):`])} ${m}`,
  "syslog, ISO": (p, m) =>
    `${p.iso.replace("Z", "+00:00")} ${p.host} ${p.pick([`${p.program}[${p.pid}]`, "kernel", "sudo"])}: ${m}`,
  "RFC 5424": (p, m) => `<${p.pick("11 14 30")}>1 ${p.iso} ${p.host} ${p.unit} ${p.pid} - [a@1 b="c"] ${m}`,
  "relayed syslog": (p, m) =>
    `${p.tag} ${p.epoch} ${p.day.replaceAll("-", ".")} ${p.host} ${p.syslog} src@${p.host} ${p.program}[${p.pid}]: ${m}`,
  "many columns": (p, m) =>
    `${p.tag} ${p.epoch} ${p.day.replaceAll("-", ".")} ${p.rack} ${p.day}-${p.clock.replaceAll(":", ".")}.${p.ms}000 ` +
    `${p.rack} SYS ${p.area} ${p.pick("INFO FATAL SEVERE WARNING")} ${m}`,
  "epoch in the middle": (p, m) =>
    `${p.pid} ${p.pick(["blade-7", "full", "Switch-A"])} ${p.pick("node fan_unit os.hw")} ` +
    `${p.pick("start status error state.lost")} ${p.epoch} ${p.pick("1 0 -1")} ${m}`,
  padded: (p, m) => `${p.day} ${p.clock}, ${p.title.padEnd(21)} ${p.area.padEnd(9)} ${m}`,
  logcat: (p, m) =>
    `${p.mm}-${p.dd} ${p.clock}.${p.ms} ${`${p.pid}`.padStart(5)}  2201 ${p.letter} ${p.unit.padEnd(8)}: ${m}`,
  "logcat brief": (p, m) => `${p.mm}-${p.dd} ${p.clock}.${p.ms} ${p.letter}/${p.unit}( ${p.pid}): ${m}`,
  bars: (p, m) => `${p.day.replaceAll("-", "")}-${p.clock}:${+p.ms}|${p.unit}|${p.pid}|${m}`,
  program: (p, m) => `[${p.mm}.${p.dd} ${p.clock}] ${p.app} - ${m}`,
  "host and service": (p, m) => `${p.iso} ${p.host} ${p.unit.toLowerCase()} ${p.level} [${p.trace}] ${m}`,
  "bare columns": (p, m) => `${p.iso} ${p.level} ${p.host} ${p.unit.toLowerCase()} ${m}`,
  "header pairs": (p, m) => `${p.iso} ${p.level} service=${p.unit} trace=${p.trace} ${m}`,
  commas: (p, m) => `${p.day} ${p.clock},${p.level},${p.unit},${m}`,
  database: (p, m) => `${p.day} ${p.clock}.${p.ms} UTC [${p.pid}] ${p.host}@shop ${p.pick("LOG ERROR")}:  ${m}`,
  "web server": (p, m) => `[Mon ${p.syslog}.${p.ms} ${p.year}] [core:${p.lower}] [pid ${p.pid}:tid 14] ${m}`,
  "signs for levels": (p, m) => `${p.pid}:M ${p.dd} ${p.month} ${p.year} ${p.clock}.${p.ms} ${p.pick("* #")} ${m}`,
  kernel: (p, m) => `[${`${p.pid}`.padStart(5)}.${p.ms}000] ${m}`,
  logfmt: (p, m) => `ts=${p.iso} level=${p.lower} host=${p.host} msg=${json(m)}`,
  json: (p, m) => json({ time: p.iso, level: p.lower, host: p.host, msg: m }),
  compose: (p, m) => `${p.host}-1  | ${p.iso} ${p.level} ${m}`,
  cri: (p, m) => `${p.iso} stdout F ${json({ level: p.lower, msg: m })}`,
};

export function generate(header, lines = 2000, seed = 1) {
  const random = seeded(seed);
  const fill = values(random);
  return Array.from({ length: lines }, (_, index) => {
    const label = random.int(STATEMENTS.length);
    const message = STATEMENTS[label].replace(/\{(\w+)\}/g, (_, name) => fill[name]());
    const time = Date.UTC(2026, 2, 1, 10) + index * 1237;
    return { label, time, line: HEADERS[header](partsOf(time, random), message) };
  });
}
