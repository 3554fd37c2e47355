import { request } from "node:http";

const TICK_MS = 50;
const TIMEOUT_MS = 6000;
const MAX_IN_FLIGHT = 100;
const REMEMBERED_ORDERS = 600;
const COUNTRIES = ["DE", "US", "IN", "FR", "BR"];
const CRAWLED = ["/wp-login.php", "/.env", "/admin/config.php"];

const upTo = (limit: number): number => 1 + Math.floor(Math.random() * limit);

/** Shoppers: ten page views and ten orders a second, whether or not the shop keeps up. */
export class Traffic {
  /** A code that every cart carries from now on. */
  promo?: string;
  /** Adds a scanner that asks for pages that do not exist. */
  crawler = false;
  private readonly url: string;
  private readonly timer: NodeJS.Timeout;
  private readonly orders: { at: number; failed: boolean }[] = [];
  private ticks = 0;
  private inFlight = 0;

  constructor(url: string) {
    this.url = url;
    this.timer = setInterval(() => this.tick(), TICK_MS);
  }

  /** The orders that have ended since `time`, of the last minute's. */
  ordersSince(time: number): { total: number; failed: number } {
    const recent = this.orders.filter(({ at }) => at >= time);
    return { total: recent.length, failed: recent.filter(({ failed }) => failed).length };
  }

  stop(): void {
    clearInterval(this.timer);
  }

  private tick(): void {
    const tick = ++this.ticks;
    if (this.inFlight >= MAX_IN_FLIGHT) return;
    if (tick % 2) this.send(`/products/${upTo(400)}`);
    else this.order(tick / 2);
    if (this.crawler && tick % 4 === 0) this.send(CRAWLED[tick % CRAWLED.length] ?? "/", undefined, "203.0.113.77");
  }

  private async order(number: number): Promise<void> {
    const items = [{ cents: 100 * upTo(90), quantity: upTo(3) }];
    const cart = { id: 70_000 + number, country: COUNTRIES[number % COUNTRIES.length], promo: this.promo, items };
    const status = await this.send("/checkout", cart);
    if (this.orders.push({ at: Date.now(), failed: status !== 200 }) > REMEMBERED_ORDERS) this.orders.shift();
  }

  /** The client's address is only a header, from the ranges kept for documentation. */
  private async send(path: string, body?: object, client = `198.51.100.${upTo(200)}`): Promise<number> {
    const headers = { "x-forwarded-for": client, "user-agent": "Mozilla/5.0" };
    const options = { method: body ? "POST" : "GET", headers, timeout: TIMEOUT_MS };
    this.inFlight++;
    const status = await new Promise<number>((resolve) => {
      const sent = request(`${this.url}${path}`, options, (response) => resolve(response.resume().statusCode ?? 0));
      sent.on("timeout", () => sent.destroy()).on("error", () => resolve(0));
      sent.end(body && JSON.stringify(body));
    });
    this.inFlight--;
    return status;
  }
}
