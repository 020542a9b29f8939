// What the page knows of the server and its user, whichever city is open.

import type { DescField } from "@bufbuild/protobuf";
import {
  type GetServerInfoResponse,
  type ListPresetsResponse,
  Role,
} from "../../gen/citygen/v1/city_service_pb";
import { ModelRole } from "../../gen/citygen/v1/model_pb";
import { ModelShareSchema } from "../../gen/citygen/v1/params_pb";
import type { CityClient, CityMirror } from "../mirror";
import type { FormContext } from "../params/field_control";
import { historyIdOf } from "./identity";
import { uploadAsset } from "./transfer";

export class Session {
  /** The history in which this user undoes and redoes. */
  readonly historyId: string;

  constructor(
    readonly client: CityClient,
    readonly info: GetServerInfoResponse,
    readonly presets: ListPresetsResponse,
  ) {
    this.historyId = historyIdOf(info.author);
  }

  get canEdit(): boolean {
    return this.info.role >= Role.EDITOR;
  }

  /** Uploads are made on behalf of the city that `cityId` names at the time. */
  formContext(cityId: () => string, mirror?: CityMirror): FormContext {
    return {
      choices: ({ name, parent }: DescField): string[] | undefined => {
        if (name === "preset") return this.presets.presets.map((preset) => preset.name);
        if (name === "facades") return mirror?.facades;
        if (name !== "name" || parent !== ModelShareSchema) return undefined;
        const buildings = mirror?.document.models.filter(({ role }) => role <= ModelRole.BUILDING);
        return buildings?.map((model) => model.name);
      },
      upload: ([main, ...companions], signal) =>
        uploadAsset({ client: this.client, cityId: cityId(), signal }, main, companions),
    };
  }
}

/** The quality is kept, since it suits the computer and not the city. */
export function addressOf(cityId: string): string {
  const quality = new URLSearchParams(location.search).get("quality");
  return `?${new URLSearchParams({ city: cityId, ...(quality && { quality }) }).toString()}`;
}

/** `notes` are for `takeNotes` on the page that opens. */
export function openCity(cityId: string, notes: string[] = []): void {
  sessionStorage.setItem("citygen.notes", notes.join(" "));
  location.assign(addressOf(cityId));
}

/** What the server said of the making of this city. It is given only once. */
export function takeNotes(): string {
  const notes = sessionStorage.getItem("citygen.notes") ?? "";
  sessionStorage.removeItem("citygen.notes");
  return notes;
}
