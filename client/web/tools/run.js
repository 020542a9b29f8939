// Runs a TypeScript program, which Node.js 18 and 20 cannot do by themselves:
//
//   node run.js PROGRAM.ts [ARGUMENT]...

import { basename } from "node:path";
import process from "node:process";
import { fileURLToPath, URL } from "node:url";
import { buildSync } from "esbuild";

const [program] = process.argv.splice(2, 1);
// Inside this package, so that the program finds its node_modules.
const bundle = new URL(`../dist/${basename(program, ".ts")}.js`, import.meta.url);
buildSync({
  entryPoints: [program],
  outfile: fileURLToPath(bundle),
  bundle: true,
  packages: "external",
  platform: "node",
  format: "esm",
  target: "node18",
  sourcemap: "inline",
  logLevel: "warning",
});
process.setSourceMapsEnabled(true);
await import(bundle.href);
