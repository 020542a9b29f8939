// Makes models of the files that a user has chosen, which may be a whole kit.

import { create } from "@bufbuild/protobuf";
import { type Model, ModelSchema } from "../../gen/citygen/v1/model_pb";
import type { CityClient } from "../mirror";
import { uploadAsset } from "./transfer";

const MODEL = /\.(obj|gltf|glb)$/i;
const PICTURE = /\.(png|jpe?g)$/i;
const LONGEST_STEM = 50;

/** Each is named after its file, as by `citygen new`, and is otherwise like `template`. */
export async function uploadModels(
  client: CityClient,
  cityId: string,
  files: File[],
  template = create(ModelSchema),
): Promise<Model[]> {
  const mains = files.filter(({ name }) => MODEL.test(name));
  if (mains.length === 0) throw new Error("choose an OBJ, glTF or GLB file");
  if (mains.length > 1 && template.name) throw new Error("several models cannot share one name");
  const others = files.filter((file) => !mains.includes(file));
  const companions = await Promise.all(others.map((file) => uploadAsset(client, cityId, file)));
  const models: Model[] = [];
  for (const main of mains) {
    const file = await uploadAsset(client, cityId, main);
    // In a kit, most materials and buffers are other models'.
    const text = mains.length > 1 ? (await main.text()).toLowerCase() : undefined;
    const names = (path: string): boolean =>
      [path, encodeURI(path)].some((form) => text?.includes(form.toLowerCase()) ?? true);
    file.companions = companions.filter(({ path }) => PICTURE.test(path) || names(path));

    const stem = main.name
      .replace(MODEL, "")
      .slice(0, LONGEST_STEM)
      .replace(/\W/g, "_")
      .toLowerCase();
    let name = template.name || stem;
    for (let i = 2; models.some((model) => model.name === name); i++) name = `${stem}_${i}`;
    models.push({ ...template, name, file });
  }
  return models;
}
