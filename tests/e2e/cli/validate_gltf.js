// Prints the errors and warnings that the Khronos validator finds in the files named, as JSON.

const { readFile } = require("node:fs/promises");
const { dirname, join } = require("node:path");
const { validateBytes } = require("gltf-validator");

const WARNING = 1;

async function faults(path) {
  const report = await validateBytes(new Uint8Array(await readFile(path)), {
    maxIssues: 0,
    externalResourceFunction: async (uri) =>
      new Uint8Array(await readFile(join(dirname(path), decodeURIComponent(uri)))),
  });
  return report.issues.messages.filter(({ severity }) => severity <= WARNING).slice(0, 10);
}

Promise.all(process.argv.slice(2).map(faults)).then((all) => console.log(JSON.stringify(all.flat())));
