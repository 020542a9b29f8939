// Makes a city once, however often it has to be asked for.

import { create, type MessageInitShape, toBinary } from "@bufbuild/protobuf";
import {
  CreateCityRequestSchema,
  type CreateCityResponse,
} from "../../gen/citygen/v1/city_service_pb";
import { type Destination, hashOf, retrying } from "./transfer";

/**
 * The same source with the same `attempt` gives the city that it made before, whose reply may have
 * been lost.
 */
export async function requestCity(
  { client, cityId, signal }: Destination,
  source: MessageInitShape<typeof CreateCityRequestSchema>["source"],
  attempt: string,
): Promise<CreateCityResponse> {
  const request = create(CreateCityRequestSchema, { cityId, source, requestId: attempt });
  request.requestId = await hashOf(new Blob([toBinary(CreateCityRequestSchema, request).slice()]));
  const reply = await retrying(() => client.createCity(request, { signal }), signal);
  signal?.throwIfAborted();
  return reply;
}
