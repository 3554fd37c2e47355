import { join } from "node:path";
import { DAY, isoUtc } from "../extension/time/format.ts";
import { LOOPBACK, type Scope } from "./servers/index.ts";

// Only `openssl ca` can set the second at which a certificate ends.
const CA_CONFIG = `[ca]
default_ca = shop
[shop]
database = index.txt
new_certs_dir = .
rand_serial = yes
unique_subject = no
default_md = sha256
policy = names
x509_extensions = server
[names]
commonName = supplied
[server]
subjectAltName = IP:${LOOPBACK}
`;

const NEW_KEY = ["-newkey", "rsa:2048", "-nodes"];

export interface Certificates {
  caFile: string;
  key: string;
  cert: string;
  /** Signs payments' key for the 90 days up to `notAfter`, and returns the file's path. */
  issue(file: string, notAfter: number): Promise<string>;
}

/** A private CA, and from it a certificate for payments. */
export async function createCertificates(scope: Scope): Promise<Certificates> {
  const dir = scope.folder("shop/tls");
  const ca = scope.folder("ca");
  scope.write("ca/ca.conf", CA_CONFIG);
  scope.write("ca/index.txt", "");
  const [caFile, key] = [join(dir, "ca.pem"), join(dir, "payments.key")];
  const openssl = (...args: string[]): Promise<string> => scope.run("openssl", args, { cwd: ca });
  await Promise.all([
    openssl("req", "-x509", ...NEW_KEY, "-subj", "/CN=Shop CA", "-days", "365", "-keyout", "ca.key", "-out", caFile),
    openssl("req", ...NEW_KEY, "-subj", "/CN=payments.shop.example", "-keyout", key, "-out", "payments.csr"),
  ]);

  const stamp = (time: number): string => isoUtc(time).replace(/[-:T]/g, "");
  const issue = async (file: string, notAfter: number): Promise<string> => {
    const signer = ["-config", "ca.conf", "-cert", caFile, "-keyfile", "ca.key"];
    const dates = ["-startdate", stamp(notAfter - 90 * DAY), "-enddate", stamp(notAfter)];
    await openssl("ca", "-batch", "-notext", ...signer, ...dates, "-in", "payments.csr", "-out", join(dir, file));
    return join(dir, file);
  };
  return { caFile, key, cert: await issue("payments.pem", Date.now() + DAY), issue };
}
