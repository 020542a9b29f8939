// An ESLint rule against modules that import each other, by however long a way. Unlike the usual
// plugin's, it counts imports of types, which tangle a design as much as any.

import { existsSync, readFileSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import typescript from "typescript";

const imports = new Map();

function resolve(from, specifier) {
  if (!specifier.startsWith(".")) return undefined;
  const path = join(dirname(from), specifier);
  return [`${path}.ts`, join(path, "index.ts")].find((file) => existsSync(file));
}

function importsOf(file) {
  if (!imports.has(file)) {
    const { importedFiles } = typescript.preProcessFile(readFileSync(file, "utf8"));
    imports.set(
      file,
      importedFiles.flatMap(({ fileName }) => resolve(file, fileName) ?? []),
    );
  }
  return imports.get(file);
}

/** The shortest, if there is one. */
function wayBetween(start, goal) {
  const ways = new Map([[start, [start]]]);
  for (const [file, way] of ways) {
    for (const next of importsOf(file)) if (!ways.has(next)) ways.set(next, [...way, next]);
  }
  return ways.get(goal);
}

export default {
  create({ filename, report }) {
    const check = ({ source }) => {
      const imported = source && resolve(filename, source.value);
      const way = imported && wayBetween(imported, filename);
      if (!way) return;
      const names = [filename, ...way].map((file) => basename(file, ".ts"));
      report({ node: source, message: `Import cycle: ${names.join(" -> ")}.` });
    };
    return { ImportDeclaration: check, ExportNamedDeclaration: check, ExportAllDeclaration: check };
  },
};
