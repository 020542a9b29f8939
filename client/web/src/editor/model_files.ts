// Makes models of the files that a user has chosen, which may be a whole kit.

import { create } from "@bufbuild/protobuf";
import { type Model, ModelSchema } from "../../gen/citygen/v1/model_pb";
import { folderOf, nameOf, stemOf, unpacked } from "../ui/chosen_files";
import { libraryName } from "./library_names";
import { type Destination, uploadAsset } from "./transfer";

/** In order of preference, for a kit that has each model in several formats. */
const FORMATS = ["glb", "gltf", "fbx", "obj", "dae"];

function rankOf(file: File): number {
  return FORMATS.indexOf(file.name.replace(/.*\./, "").toLowerCase());
}

export function isModel(file: File): boolean {
  return rankOf(file) >= 0;
}

/** Each is named after its file, as by `citygen new`, and is otherwise like `template`. */
export async function uploadModels(
  to: Destination,
  chosen: File[],
  template = create(ModelSchema),
  taken: string[] = [],
): Promise<Model[]> {
  const files = await unpacked(chosen);
  const mains = modelsAmong(files);
  if (files.length === 0) throw new Error("choose the models' files");
  if (mains.length === 0)
    throw new Error("none of these files is a model, such as an OBJ or a GLB");
  if (mains.length > 1 && template.name) throw new Error("several models cannot share one name");
  const models: Model[] = [];
  for (const main of mains) {
    const file = await uploadAsset(to, main, await companionsOfModel(main, files));
    const name = libraryName(template.name || stemOf(main), [
      ...taken,
      ...models.map((each) => each.name),
    ]);
    models.push({ ...template, name, file });
  }
  return models;
}

/** A file by itself is left for the server to judge. */
function modelsAmong(files: File[]): File[] {
  const models = files.length === 1 ? files : files.filter(isModel);
  const repeats = (file: File): boolean =>
    models.some((other) => stemOf(other) === stemOf(file) && rankOf(other) < rankOf(file));
  return models.filter((file) => !folderOf(file) || !repeats(file));
}

/**
 * The files that a model names, itself or through its materials, whatever their extensions. Of
 * several of one name, the one whose folder is nearest.
 */
export async function companionsOfModel(main: File, files: File[]): Promise<File[]> {
  const home = folderOf(main).split("/");
  const remoteness = (file: File): number => {
    const folders = folderOf(file).split("/");
    return (
      folders.length -
      2 *
        folders.filter((_, i) => folders.slice(0, i + 1).join() === home.slice(0, i + 1).join())
          .length
    );
  };
  const others = files.filter((file) => file !== main && !isModel(file));
  others.sort((a, b) => remoteness(a) - remoteness(b));
  const found = new Map<string, File>();
  const search = async (source: File): Promise<void> => {
    const text = (await source.text()).normalize().toLowerCase();
    for (const file of others) {
      const name = nameOf(file).toLowerCase();
      if (found.has(name) || !spellings(nameOf(file)).some((form) => text.includes(form))) continue;
      found.set(name, file);
      if (name.endsWith(".mtl")) await search(file);
    }
  };
  await search(main);
  return [...found.values()];
}

/** As text, in a URI and in JSON; and by its stem, since a picture may have been converted. */
function spellings(name: string): string[] {
  const stem = `${stemOf(name)}.`;
  const escaped = stem.replace(
    /[^ -~]/g,
    (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`,
  );
  return [stem, encodeURI(stem), encodeURIComponent(stem), escaped].map((form) =>
    form.toLowerCase(),
  );
}
