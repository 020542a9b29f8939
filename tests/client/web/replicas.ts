// Two servers on one PostgreSQL, behind HAProxy with the shipped configuration and with TLS, all on
// loopback. To a browser they are one server that speaks HTTP/2.

import assert from "node:assert/strict";
import { type ChildProcess, execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { type AddressInfo, createServer } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import type { CityClient } from "../../../client/web/src/mirror";
import { PROJECT, Server } from "../../../client/web/tools/server";

const POSTGRES = "/usr/lib/postgresql";

async function freePort(): Promise<number> {
  const probe = createServer().listen(0, "127.0.0.1");
  await once(probe, "listening");
  const { port } = probe.address() as AddressInfo;
  await once(probe.close(), "close");
  return port;
}

/** Returns its URL. It stops when this process does. */
async function startPostgres(): Promise<string> {
  const programs = join(POSTGRES, readdirSync(POSTGRES).sort().at(-1) ?? "", "bin");
  const data = mkdtempSync(join(tmpdir(), "citygen-postgres-"));
  // PostgreSQL will not run as root.
  const as = process.getuid?.() === 0 ? ["runuser", "-u", "postgres", "--"] : ["env"];
  if (as.length > 1) execFileSync("chown", ["postgres", data]);
  const run = (program: string, ...words: string[]) =>
    execFileSync(as[0], [...as.slice(1), join(programs, program), "-D", data, ...words], {
      cwd: data,
    });
  const port = await freePort();
  run("initdb", "--no-sync", "--auth=trust", "--username=citygen", "--locale=C");
  run("pg_ctl", "start", "--wait", "--log=log", "-o", `-h 127.0.0.1 -p ${port} -k ''`);
  process.once("exit", () => {
    run("pg_ctl", "stop", "--wait", "--mode=immediate");
    rmSync(data, { recursive: true });
  });
  return `postgresql://citygen@127.0.0.1:${port}/postgres`;
}

export class Replicas {
  private constructor(
    readonly url: string,
    private live: Server[],
    private readonly proxy: ChildProcess,
  ) {}

  static async start(folder: string): Promise<Replicas> {
    const flags = ["--store", await startPostgres(), "--metrics", "127.0.0.1:0"];
    const servers = [await new Server(flags).start(), await new Server(flags).start()];
    const certificate = join(folder, "proxy.pem");
    const request = "req -x509 -newkey rsa:2048 -nodes -days 1 -subj /CN=127.0.0.1".split(" ");
    execFileSync("openssl", [...request, "-out", certificate, "-keyout", `${certificate}.key`], {
      stdio: "ignore",
    });
    const address = `127.0.0.1:${await freePort()}`;
    const config = readFileSync(join(PROJECT, "deploy/haproxy/haproxy.cfg"), "utf8")
      .replace(/.*server3:.*\n/g, "")
      .replace(/server(\d):8080/g, (_, number) => new URL(servers[number - 1].url).host)
      .replace(/server(\d):50051/g, (_, number) => servers[number - 1].grpc)
      .replace(/maxconn \d+/, "maxconn 200")
      .replace("bind :50051", `bind 127.0.0.1:${await freePort()}`)
      .replace("bind :8080", `bind ${address} ssl crt ${certificate} alpn h2`);
    writeFileSync(join(folder, "haproxy.cfg"), config);
    const proxy = spawn("/usr/sbin/haproxy", ["-db", "-q", "-f", join(folder, "haproxy.cfg")], {
      stdio: ["ignore", "ignore", "inherit"],
    });
    process.once("exit", () => proxy.kill());
    await sleep(1000);
    assert.equal(proxy.exitCode, null);
    return new Replicas(`https://${address}`, servers, proxy);
  }

  get client(): CityClient {
    return this.live[0].client;
  }

  /** Kills the one that is being watched, for good. */
  async crash(): Promise<void> {
    const pages = await Promise.all(
      this.live.map(async ({ metrics }) => (await fetch(metrics)).text()),
    );
    const [watched] = this.live.filter((_, i) => /^citygen_watchers [1-9]/m.test(pages[i]));
    this.live = this.live.filter((server) => server !== watched);
    await watched.kill();
  }

  async kill(): Promise<void> {
    this.proxy.kill();
    await Promise.all(this.live.map((server) => server.kill()));
  }
}
