// Keeps the server's answer in step with the work, and knows whether it still is.
'use strict';

// Milliseconds.
const TYPING_PAUSE = 300;
const FIRST_PATIENCE = 500;

class Answers {
  constructor(work) {
    this.work = work;
    /** The request that the work stands for, as JSON; null while it is incomplete. */
    this.wanted = null;
    /** The newest outcome: its `request` as JSON, its `action`, and an `answer` or a `refusal`. */
    this.latest = null;
    /** The request of the mission that is to be repaired, until the work changes. */
    this.repairing = null;
    Object.assign(this, { sent: 0, received: 0, lastSent: null, timer: 0, listeners: [] });
    /** The longest wait before a cancelled request is sent again. */
    this.patience = FIRST_PATIENCE;
    work.follow((pace) => this.update(pace));
  }

  get isCurrent() {
    return this.wanted !== null && this.latest?.request === this.wanted;
  }

  /** Calls `listener` now, and whenever the outcome or its being current changes. */
  follow(listener) {
    this.listeners.push(listener);
    listener();
  }

  announce() {
    for (const listener of this.listeners) listener();
  }

  repair() {
    this.repairing = JSON.stringify(this.work.request());
    this.update('once');
  }

  /** Asks again, for a result that the server no longer holds. */
  renew() {
    this.latest = this.lastSent = null;
    this.send();
    this.announce();
  }

  update(pace) {
    const request = this.work.request();
    if (JSON.stringify(request) === this.repairing) request.action = 'repair';
    else this.repairing = null;
    const wanted = request && JSON.stringify(request);
    const changed = wanted !== this.wanted;
    this.wanted = wanted;
    const isWorthRetrying = pace === 'once' && this.latest?.refusal?.mayPass;
    if (isWorthRetrying || !this.concerns(this.latest)) this.latest = null;
    if (changed || pace === 'once') {
      clearTimeout(this.timer);
      // A request cancels the one before, so a drag that sent one for each move would see no route.
      if (pace === 'typing') this.timer = setTimeout(() => this.send(), TYPING_PAUSE);
      else if (pace === 'once' || this.received === this.sent) this.send();
    }
    this.announce();
  }

  /** Whether an outcome is of the same mission as the work, or like it a plan. */
  concerns(outcome) {
    if (!outcome || !this.wanted) return false;
    return JSON.parse(outcome.request).body.mission === JSON.parse(this.wanted).body.mission;
  }

  async send() {
    const request = this.wanted;
    const isUnderWay = request === this.lastSent && this.received < this.sent;
    if (!request || isUnderWay || this.isCurrent) return;
    const number = ++this.sent;
    const { action, body } = JSON.parse(this.lastSent = request);
    const outcome = await callServer(action, body)
      .then((answer) => ({ answer }), (refusal) => ({ refusal }));
    const wasCancelled = outcome.refusal?.status === HTTP.cancelled;
    // By another tab, if it was the newest. Two that asked again at once would both starve.
    if (wasCancelled && number === this.sent) await pause(Math.random() * (this.patience *= 2));
    if (number < this.received) return;
    if (!wasCancelled) this.patience = FIRST_PATIENCE;
    this.received = number;
    Object.assign(outcome, { request, action });
    // An answer to an earlier request is worth showing, as out of date. A refusal of one is not.
    const counts = request === this.wanted
      ? !wasCancelled
      : outcome.answer && !this.isCurrent && this.concerns(outcome);
    if (counts) this.latest = outcome;
    if (number === this.sent) this.send();
    this.announce();
  }
}
