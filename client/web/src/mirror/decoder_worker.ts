// The other end of decoder_pool.ts.

import type { Job, Outcome } from "./decoder_pool";
import { decodeChunk } from "./glb";

function reply(outcome: Outcome, transfer: Transferable[] = []): void {
  self.postMessage(outcome, { transfer });
}

self.onmessage = ({ data: { id, bytes, offset } }: MessageEvent<Job>) => {
  decodeChunk(bytes, offset).then(
    (content) => {
      const arrays = [
        ...content.shapes.flatMap((s) => [s.positions, s.normals, s.uvs, s.colours, s.indices]),
        ...content.placements.flatMap(({ matrices, tints }) => [matrices, tints]),
      ];
      reply(
        { id, content },
        arrays.map((array) => array.buffer),
      );
    },
    (error: unknown) => reply({ id, error: String(error) }),
  );
};
