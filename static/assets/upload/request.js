// One HTTP request with upload progress, which fetch does not report, and the retrying of those that fail.

/** A connection that moves no byte for this long is taken for dead. */
const STALL_MS = 30_000;
const MOST_SERVER_ERRORS = 4;
const LONGEST_WAIT_MS = 60_000;

/**
 * What to say for an answer that has no words of ours, such as a proxy's.
 * @param {number} status
 */
function unexplained(status) {
  if (status === 0) return "The server cannot be reached. Check the connection and try again.";
  if (status === 404 || status === 410) return "This is no longer there. Reload the page.";
  if (status === 413) return "This is larger than the server accepts.";
  return status < 500 ? "The server has refused this." : "The server is having trouble. Try again in a moment.";
}

/** The server said no, or with status 0 could not be reached. */
export class RequestError extends Error {
  /** @param {XMLHttpRequest} reply */
  constructor(reply) {
    const { code, detail } = problem(reply);
    const loggedOut = reply.status === 401 && !/\/r\/\w+|\/login$/.test(reply.responseURL);
    super(loggedOut ? "You are logged out. Log in again in another tab, then retry." : detail);
    this.status = reply.status;
    this.code = code;
    this.retryAfterMs = 1000 * (Number(reply.getResponseHeader("Retry-After")) || 0);
  }
}

/**
 * @param {XMLHttpRequest} reply
 * @returns {{code?: string, detail: string}}
 */
function problem(reply) {
  try {
    return { detail: unexplained(reply.status), ...JSON.parse(reply.responseText) };
  } catch {
    return { detail: unexplained(reply.status) };
  }
}

/**
 * @typedef {object} Options
 * @property {Record<string, string>} [headers]
 * @property {Blob | FormData | URLSearchParams} [body]
 * @property {AbortSignal} [signal]
 * @property {(sent: number, total: number) => void} [onProgress]
 */

/**
 * Resolves for a 2xx reply.
 * @param {string} method
 * @param {string} url
 * @param {Options} options
 * @returns {Promise<XMLHttpRequest>}
 */
export function request(method, url, { headers = {}, body, signal, onProgress }) {
  return new Promise((resolve, reject) => {
    signal?.throwIfAborted();
    const xhr = new XMLHttpRequest();
    const abort = () => xhr.abort();
    let stall = setTimeout(abort, body ? STALL_MS : STALL_MS * 4);
    xhr.open(method, url);
    for (const [name, value] of Object.entries({
      Accept: "application/json",
      "X-Requested-With": "XMLHttpRequest",
      "Partwise-Page": "true",
      ...headers,
    })) {
      xhr.setRequestHeader(name, value);
    }
    xhr.upload.onprogress = ({ loaded, total }) => {
      clearTimeout(stall);
      // Once all is sent, the server may take its time to check and store it.
      if (loaded < total) stall = setTimeout(abort, STALL_MS);
      onProgress?.(loaded, total);
    };
    xhr.onloadend = () => {
      clearTimeout(stall);
      signal?.removeEventListener("abort", abort);
      removeEventListener("offline", abort);
      if (xhr.status >= 200 && xhr.status < 300) resolve(xhr);
      else if (signal?.aborted) reject(signal.reason);
      else reject(new RequestError(xhr));
    };
    signal?.addEventListener("abort", abort);
    addEventListener("offline", abort);
    xhr.send(body);
  });
}

/**
 * Ends early when the network returns or the signal fires.
 * @param {number} milliseconds
 * @param {AbortSignal} signal
 */
async function pause(milliseconds, signal) {
  const over = new AbortController();
  await new Promise((resolve) => {
    setTimeout(resolve, milliseconds);
    addEventListener("online", resolve, { signal: over.signal });
    signal.addEventListener("abort", resolve, { signal: over.signal });
  });
  over.abort();
  signal.throwIfAborted();
}

/**
 * Runs the work until it succeeds: for ever while the server is out of reach, a few times while it fails.
 * @template T
 * @param {() => Promise<T>} work
 * @param {AbortSignal} signal
 * @param {() => Promise<void>} onWait may throw to give up
 * @returns {Promise<T>}
 */
export async function persist(work, signal, onWait) {
  for (let attempt = 0, errors = 0; ; attempt++) {
    try {
      return await work();
    } catch (error) {
      if (!(error instanceof RequestError)) throw error;
      const unreachable = [0, 408, 502, 504].includes(error.status);
      const passing = [409, 423, 429, 500, 503].includes(error.status) && ++errors <= MOST_SERVER_ERRORS;
      if ((!unreachable && !passing) || error.retryAfterMs > LONGEST_WAIT_MS) throw error;
      await onWait();
      await pause(Math.max(error.retryAfterMs, Math.min(500 * 2 ** attempt, 10_000)), signal);
    }
  }
}
