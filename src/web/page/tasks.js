// Work that takes a while: its progress bar, its cancelling, and the message when it fails.

import { create, element, onClick, typedElement } from "./dom.js";

/** @type {Set<Task>} */
const running = new Set();

/** One kind of work. Starting it again cancels its last run, so a late reply is never shown. */
export class Task {
  #controller = new AbortController();
  #errorBox;

  /** @param {string} errorBoxId The element in which a failure is explained. */
  constructor(errorBoxId) {
    this.#errorBox = element(errorBoxId);
  }

  /**
   * @param {string} failure The heading of the message if the work fails.
   * @param {(signal: AbortSignal) => Promise<void>} work
   */
  async run(failure, work) {
    this.cancel();
    this.#controller = new AbortController();
    const { signal } = this.#controller;
    this.#errorBox.hidden = true;
    running.add(this);
    try {
      await work(signal);
    } catch (error) {
      if (!signal.aborted) this.#showError(failure, error);
    }
    if (!signal.aborted) this.#finish();
  }

  cancel() {
    this.#controller.abort();
    this.#finish();
  }

  #finish() {
    running.delete(this);
    if (running.size === 0) element("progress").hidden = true;
  }

  /**
   * @param {string} failure
   * @param {unknown} error
   */
  #showError(failure, error) {
    const cause = error instanceof Error ? error.message : String(error);
    this.#errorBox.replaceChildren(create("strong", "", failure), cause);
    this.#errorBox.hidden = false;
    this.#errorBox.scrollIntoView({ block: "nearest" });
  }
}

/**
 * @param {string} activity
 * @param {number} [share] How much is done, from 0 to 1, if that is known.
 */
export function showProgress(activity, share) {
  const bar = typedElement("progress-bar", HTMLProgressElement);
  if (share === undefined) bar.removeAttribute("value");
  else bar.value = share;
  const text = element("progress-text");
  if (text.textContent !== activity) text.textContent = activity;
  element("progress").hidden = running.size === 0;
}

onClick("cancel", () => {
  for (const task of running) task.cancel();
});
