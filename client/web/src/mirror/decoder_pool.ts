// Decodes chunks in workers, so that a large update does not hold up the pointer.

import type { Content, Decoder, Triple } from "./glb";

export interface Job {
  id: number;
  bytes: Uint8Array;
  offset: Triple;
}

export type Outcome = { id: number; content: Content } | { id: number; error: string };

/** `script` is the address of decoder_worker.ts, bundled. The workers last as long as the page. */
export function decoderPool(script: string | URL): Decoder {
  const waiting = new Map<number, { resolve(content: Content): void; reject(why: Error): void }>();
  let broken: Error | undefined;
  const count = Math.min(4, Math.max(1, navigator.hardwareConcurrency - 1));
  const workers = Array.from({ length: count }, () => {
    const worker = new Worker(script, { type: "module" });
    worker.onmessage = ({ data }: MessageEvent<Outcome>) => {
      if ("error" in data) waiting.get(data.id)?.reject(new Error(data.error));
      else waiting.get(data.id)?.resolve(data.content);
      waiting.delete(data.id);
    };
    worker.onerror = () => {
      broken = new Error("the decoder of chunks did not start: reload the page");
      for (const job of waiting.values()) job.reject(broken);
      waiting.clear();
    };
    return worker;
  });
  let next = 0;
  return (bytes, offset) =>
    new Promise((resolve, reject) => {
      if (broken) throw broken;
      const job: Job = { id: next++, bytes, offset };
      waiting.set(job.id, { resolve, reject });
      workers[job.id % count].postMessage(job, [bytes.buffer]);
    });
}
