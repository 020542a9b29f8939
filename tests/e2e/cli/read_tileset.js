// Prints what loaders.gl makes of a 3D Tiles tileset, as JSON.

const { readFile } = require("node:fs/promises");
const { Tiles3DLoader } = require("@loaders.gl/3d-tiles");
const { parse } = require("@loaders.gl/core");
const { Tileset3D, TILE_REFINEMENT } = require("@loaders.gl/tiles");

async function main(path) {
  const json = await parse(await readFile(path), Tiles3DLoader, {
    "3d-tiles": { isTileset: true },
  });
  const tileset = new Tileset3D(json);
  const tiles = [];
  const visit = (tile) => {
    const { boundingVolume, content } = tile.header;
    const replaced = tile.refine === TILE_REFINEMENT.REPLACE;
    const finer = tile.children.map((child) => child.header.content?.uri);
    const error = tile.lodMetricValue;
    if (content) tiles.push({ uri: content.uri, box: boundingVolume.box, replaced, finer, error });
    tile.children.forEach(visit);
  };
  visit(tileset.root);
  const place = Array.from(tileset.cartographicCenter);
  console.log(JSON.stringify({ version: tileset.asset.version, place, tiles }));
}

main(process.argv[2]);
