// Requests to the server. Addresses are relative to the page, and hold no bid and no token.

import { showProgress } from "./tasks.js";

/** The token lives in this variable only, so it is gone when the page is. */
let token = "";

/** Fires "unauthenticated" when the server does not accept the token. */
export const serverEvents = new EventTarget();

/** @param {string} value */
export function useToken(value) {
  token = value;
}

/**
 * @typedef {object} Call
 * @property {string} activity What the progress bar says meanwhile.
 * @property {string} path
 * @property {FormData | object} [body] A form, or a value to send as JSON. With one, it is a POST.
 * @property {string} [accept] JSON, unless this names another media type.
 */

/**
 * @param {Call} call
 * @param {AbortSignal} signal
 * @returns {Promise<any>}
 */
export async function fetchJson(call, signal) {
  const reply = await fetchFile(call, signal);
  const text = await reply.text();
  signal.throwIfAborted();
  return JSON.parse(text);
}

/**
 * @param {Call} call
 * @param {AbortSignal} signal
 * @returns {Promise<Blob>}
 */
export async function fetchFile(call, signal) {
  const request = await send(call, signal);
  if (request.status === 200) return request.response;
  if (request.status === 401) serverEvents.dispatchEvent(new Event("unauthenticated"));
  throw new Error(await describeFailure(request));
}

/**
 * This uses XMLHttpRequest because `fetch` does not report an upload's progress.
 * @param {Call} call
 * @param {AbortSignal} signal
 * @returns {Promise<XMLHttpRequest>}
 */
function send({ activity, path, body, accept }, signal) {
  signal.throwIfAborted();
  const request = new XMLHttpRequest();
  request.open(body ? "POST" : "GET", path);
  request.responseType = "blob";
  request.setRequestHeader("Accept", accept ?? "application/json");
  if (token) request.setRequestHeader("Authorization", `Bearer ${token}`);

  /** @param {ProgressEvent} event */
  const report = ({ loaded, total }) =>
    showProgress(activity, loaded < total ? loaded / total : undefined);
  request.upload.onprogress = report;
  request.onprogress = report;
  showProgress(activity);

  return new Promise((resolve, reject) => {
    request.onload = () => resolve(request);
    request.onabort = () => reject(signal.reason);
    request.onerror = () => reject(new Error("The server cannot be reached, or it broke off."));
    signal.addEventListener("abort", () => request.abort());
    if (body === undefined || body instanceof FormData) {
      request.send(body);
    } else {
      request.setRequestHeader("Content-Type", "application/json");
      request.send(JSON.stringify(body));
    }
  });
}

/**
 * Our own errors explain themselves. One from a proxy has only its status.
 * @param {XMLHttpRequest} request
 * @returns {Promise<string>}
 */
async function describeFailure(request) {
  if (request.response?.type !== "application/problem+json") {
    return `The server answered with status ${request.status} ${request.statusText}`;
  }
  const problem = JSON.parse(await request.response.text());
  return [problem.detail, ...(problem.warnings ?? [])].join("\n");
}
