// What the mirror asks for as a camera moves, and how it keeps an endless city's records.

import assert from "node:assert/strict";
import { test } from "node:test";
import { setImmediate, setTimeout } from "node:timers/promises";
import { create, type MessageInitShape } from "@bufbuild/protobuf";
import { Code, ConnectError } from "@connectrpc/connect";
import { EventDispatcher, MathUtils, PerspectiveCamera, Vector3 } from "three";
import { GetCityResponseSchema } from "../../../client/web/gen/citygen/v1/city_service_pb";
import { ViewportSchema, WindowSchema } from "../../../client/web/gen/citygen/v1/viewport_pb";
import { CommitSchema, RevisionSchema } from "../../../client/web/gen/citygen/v1/watch_pb";
import type { CityClient, CityMirror } from "../../../client/web/src/mirror";
import { Excerpt } from "../../../client/web/src/mirror/excerpt";
import { Steering } from "../../../client/web/src/mirror/steering";
import { viewportOf } from "../../../client/web/src/mirror/viewport";

const { degToRad, seededRandom } = MathUtils;
const FAR_OUT = { toPlan: ({ x, z }: Vector3) => ({ x: x + 1e7, y: -1e7 - z }) };

function aimed(camera: PerspectiveCamera, heading: number, pitch: number): PerspectiveCamera {
  camera.rotation.set(-degToRad(pitch), -degToRad(heading), 0, "YXZ");
  camera.updateMatrixWorld();
  return camera;
}

test("a viewport holds all that the camera sees after a turn of 20 degrees", () => {
  seededRandom(1);
  const within = (least: number, most: number): number => least + (most - least) * seededRandom();
  for (let trial = 0; trial < 500; trial++) {
    const camera = new PerspectiveCamera(42, within(0.5, 2.4));
    camera.position.set(within(-4000, 4000), within(2, 3000), within(-4000, 4000));
    const [heading, pitch] = [within(0, 360), trial % 10 ? within(-25, 90) : 90];
    const { eye, frustum } = viewportOf(aimed(camera, heading, pitch), FAR_OUT, { radius: 5000 });
    assert.ok(eye && frustum);
    const asked = aimed(new PerspectiveCamera(), frustum.heading, frustum.pitch);
    asked.position.set(eye.x - 1e7, eye.z, -1e7 - eye.y);
    asked.updateMatrixWorld();

    aimed(camera, heading + (trial % 2 ? 20 : -20), pitch);
    for (const corner of [0, 1, 2, 3]) {
      const near = new Vector3(corner & 1 ? 1 : -1, corner & 2 ? 1 : -1, 0).unproject(camera);
      for (const away of [1, 5000]) {
        const point = near.clone().sub(camera.position).setLength(away).add(camera.position);
        const { x, y, z } = asked.worldToLocal(point);
        assert.ok(Math.abs(x) < -z * Math.tan(degToRad(frustum.horizontalAngle / 2)), `${trial}`);
        assert.ok(Math.abs(y) < -z * Math.tan(degToRad(frustum.verticalAngle / 2)), `${trial}`);
      }
    }
  }
});

test("of many viewports only the newest is sent, and a stream that is gone is reported", async () => {
  const calls: number[][] = [];
  const updateViewport = (call: { viewportNumber: bigint; viewport: { radius: number } }) => {
    calls.push([Number(call.viewportNumber), call.viewport.radius]);
    return calls.length < 3
      ? Promise.resolve()
      : Promise.reject(new ConnectError("", Code.NotFound));
  };
  const of = (radius: number) => create(ViewportSchema, { radius });
  const commit = (viewportNumber: bigint) => create(CommitSchema, { viewportNumber });
  let lost = false;
  const steering = new Steering(
    { updateViewport } as unknown as CityClient,
    "city",
    of(1),
    new AbortController().signal,
    { refused: assert.fail, lost: () => (lost = true) },
  );
  assert.ok(steering.answeredBy(commit(0n)));
  steering.steer(of(2));
  assert.ok(!steering.answeredBy(commit(0n)));
  await setImmediate();
  steering.begin("watch");
  for (const radius of [3, 4, 5]) steering.steer(of(radius));
  while (calls.length < 2) await setTimeout(10);
  assert.deepEqual(calls.flat(), [1, 2, 2, 5]);
  assert.deepEqual(
    [1n, 2n].map((n) => steering.answeredBy(commit(n))),
    [false, true],
  );
  steering.steer(of(6));
  while (!lost) await setTimeout(10);
});

test("an excerpt keeps edits that overtake its fetch, and is fetched anew for a seed", async () => {
  const replies: ((reply: MessageInitShape<typeof GetCityResponseSchema>) => void)[] = [];
  const getCity = () =>
    new Promise((resolve) =>
      replies.push((reply) => resolve(create(GetCityResponseSchema, reply))),
    );
  const mirror = Object.assign(new EventDispatcher(), { endless: true }) as unknown as CityMirror;
  const excerpt = new Excerpt({ getCity } as unknown as CityClient, mirror);
  const commit = (revision: bigint, change?: MessageInitShape<typeof RevisionSchema>["change"]) =>
    mirror.dispatchEvent({
      type: "commit",
      commit: create(CommitSchema, { revision }),
      revisions: change ? [create(RevisionSchema, { revision, change })] : [],
      changed: [],
      bytes: 0,
    });
  const move = (id: bigint, x: number) => ({ nodes: [{ id, after: { id, x } }] });
  const xs = (): number[] => excerpt.records.nodes.map(({ x }) => x);
  commit(1n);
  await setImmediate();
  excerpt.cover(create(WindowSchema, { maxX: 1, maxY: 1 }));
  commit(2n, move(7n, 20));
  commit(3n, move(8n, 30));
  replies[0]({ revision: 2n, city: { nodes: [{ id: 7n, x: 20 }, { id: 8n }, { id: 9n, x: 5 }] } });
  await setImmediate();
  assert.deepEqual([xs(), replies.length, excerpt.complete], [[20, 30, 5], 1, true]);

  commit(4n, { settings: { after: { seed: 2n } } });
  replies[1]({ revision: 6n, city: { nodes: [{ id: 7n, x: 60 }] } });
  await setImmediate();
  commit(5n, move(7n, 50));
  assert.deepEqual(xs(), [60]);
});
