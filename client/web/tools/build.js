// Bundles the editor into the folder that is named, or dist/site. Each file gets a gzipped twin, which
// the server sends to browsers that take it.

import { cpSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import process from "node:process";
import { gzipSync } from "node:zlib";
import { buildSync } from "esbuild";

const outdir = process.argv[2] ?? "dist/site";
cpSync("public", outdir, { recursive: true });
buildSync({
  entryPoints: ["src/main.ts", "src/mirror/decoder_worker.ts", "src/styles/style.css"],
  entryNames: "[name]",
  outdir,
  bundle: true,
  minify: true,
  format: "esm",
  target: "es2022",
  logLevel: "warning",
});
for (const name of readdirSync(outdir).filter((file) => /\.(js|css)$/.test(file))) {
  writeFileSync(join(outdir, `${name}.gz`), gzipSync(readFileSync(join(outdir, name))));
}
