// A citygen-server of one's own, on loopback.

import { type ChildProcess, spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, readFileSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { createInterface } from "node:readline";
import { fileURLToPath } from "node:url";
import { createCity, parseCity } from "../src/editor/city_file";
import { type CityClient, connect } from "../src/mirror/client";

/** run.js puts every program in client/web/dist. */
export const PROJECT = fileURLToPath(new URL("../../..", import.meta.url));
export const BIN = process.env.CITYGEN_BIN ?? join(PROJECT, "build/bin");

export class Server {
  /** Where gRPC clients reach it. */
  grpc = "";
  /** The page of its metrics, if its flags ask for one. */
  metrics = "";

  private process?: ChildProcess;
  private address = "127.0.0.1:0";

  constructor(private readonly flags = ["--store", ":memory:"]) {
    process.once("exit", () => this.process?.kill("SIGKILL"));
  }

  get url(): string {
    return `http://${this.address}`;
  }

  get client(): CityClient {
    return connect(this.url);
  }

  /** Started again, it listens where it did before. */
  async start(...moreFlags: string[]): Promise<this> {
    const flags = [
      "--listen",
      "127.0.0.1:0",
      "--http",
      this.address,
      ...(this.flags.includes("--metrics") ? [] : ["--metrics", "off"]),
      ...this.flags,
      ...moreFlags,
    ];
    const child = spawn(join(BIN, "citygen-server"), flags, { stdio: ["ignore", "pipe", "pipe"] });
    this.process = child;
    let log = "";
    child.stderr.on("data", (text: Buffer) => (log = (log + text.toString()).slice(-4000)));
    child.on("exit", () => this.process === child && console.error(`The server ended:\n${log}`));
    await once(child, "spawn");
    for await (const line of createInterface(child.stdout)) {
      const address = /ready .*http=(\S+)/.exec(line)?.[1];
      if (!address) continue;
      this.address = address;
      this.grpc = /grpc=(\S+)/.exec(line)?.[1] ?? "";
      this.metrics = `http://${/metrics=(\S+)/.exec(line)?.[1]}/metrics`;
      return this;
    }
    throw new Error("the server did not start");
  }

  /** As a crash would. */
  async kill(): Promise<void> {
    const child = this.process;
    this.process = undefined;
    if (child?.kill("SIGKILL")) await once(child, "exit");
  }

  /** Makes a city of a file and the assets beside it. */
  async load(cityId: string, file: string): Promise<void> {
    await createCity(
      { client: this.client, cityId },
      parseCity(file, readFileSync(file)),
      ({ path }) => {
        const asset = resolve(dirname(file), path);
        return existsSync(asset) ? new Blob([readFileSync(asset)]) : undefined;
      },
    );
  }
}
