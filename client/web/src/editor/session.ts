// What the page knows of the server and its user, whichever city is open.

import type { DescField } from "@bufbuild/protobuf";
import type { AssetRef } from "../../gen/citygen/v1/asset_pb";
import {
  type GetServerInfoResponse,
  type ListPresetsResponse,
  Role,
} from "../../gen/citygen/v1/city_service_pb";
import { ModelRole } from "../../gen/citygen/v1/model_pb";
import { ModelShareSchema } from "../../gen/citygen/v1/params_pb";
import type { CityClient, CityMirror, Identity } from "../mirror";
import type { FormContext } from "../params/field_control";
import { uploadWithCompanions } from "./transfer";

export class Session {
  constructor(
    readonly client: CityClient,
    readonly info: GetServerInfoResponse,
    readonly presets: ListPresetsResponse,
  ) {}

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
      upload: (files): Promise<AssetRef> => uploadWithCompanions(this.client, cityId(), files),
    };
  }
}

/** The browser keeps it, so that every tab is the same author, with one history to undo. */
export function storedIdentity(): Identity {
  const author =
    localStorage.getItem("citygen.author") ?? `Guest ${Math.floor(100 + 900 * Math.random())}`;
  const identity = { author, token: localStorage.getItem("citygen.token") ?? "" };
  storeIdentity(identity);
  return identity;
}

export function storeIdentity({ author = "", token = "" }: Identity): void {
  localStorage.setItem("citygen.author", author);
  localStorage.setItem("citygen.token", token);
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
