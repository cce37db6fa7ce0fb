// A TCP proxy on loopback that makes a near server look far away.
import { once } from "node:events";
import { connect, createServer } from "node:net";

/**
 * @typedef {object} Proxy
 * @property {number} port
 * @property {number} delay the milliseconds that it adds to a round trip. It can be changed at any time
 * @property {number} roundTrips how often a client has spoken after the server did
 */

/**
 * Passes on what one socket gets, in order, each piece after the delay.
 * @param {import("node:net").Socket} from
 * @param {import("node:net").Socket} to
 * @param {() => number} delay
 */
function pass(from, to, delay) {
  let earlier = Promise.resolve();
  /** @param {() => void} step */
  const later = (step) => {
    const due = delay() > 0 && new Promise((resolve) => setTimeout(resolve, delay()));
    earlier = Promise.all([earlier, due]).then(step);
  };
  from.on("data", (bytes) => later(() => to.write(bytes)));
  from.on("close", () => later(() => to.end()));
  from.on("error", () => from.destroy());
}

/**
 * @param {number} target a port of this machine
 * @returns {Promise<Proxy>}
 */
export async function delaying(target) {
  const proxy = { port: 0, delay: 0, roundTrips: 0 };
  const server = createServer({ noDelay: true }, (near) => {
    const far = connect({ port: target, host: "127.0.0.1", noDelay: true });
    let answered = true;
    near.on("data", () => ((proxy.roundTrips += Number(answered)), (answered = false)));
    far.on("data", () => (answered = true));
    pass(near, far, () => proxy.delay / 2);
    pass(far, near, () => proxy.delay / 2);
    near.unref();
    far.unref();
  });
  await once(server.listen(0, "127.0.0.1").unref(), "listening");
  proxy.port = /** @type {import("node:net").AddressInfo} */ (server.address()).port;
  return proxy;
}
