// Requests to `pathfront serve`. Addresses are relative, which keeps them under the link's token.
'use strict';

const HTTP = { none: 0, noContent: 204, cancelled: 409, gone: 410, busy: 503 };

/** The command line's message. `field` and `index` say which part of the request it is about. */
class Refusal extends Error {
  constructor({ error, field = null, index = null }, status = HTTP.none) {
    super(error);
    Object.assign(this, { field, index, status });
  }

  /** Whether the same request may succeed later. */
  get mayPass() {
    return [HTTP.none, HTTP.gone, HTTP.busy].includes(this.status);
  }
}

const pause = (milliseconds) => new Promise((resume) => setTimeout(resume, milliseconds));

/** Waits while the server is busy. Throws a `Refusal` for any other failure. */
async function fetchFromServer(address, options = {}) {
  const lost = 'pathfront serve does not answer. Start it again, and open its new link.';
  for (let wait = 100;; wait *= 2) {
    const response = await fetch(address, options).catch(() => {
      throw new Refusal({ error: lost });
    });
    if (response.ok) return response;
    if (response.status !== HTTP.busy || wait > 5000) {
      throw new Refusal(await response.json().catch(() => ({ error: lost })), response.status);
    }
    await pause(wait);
  }
}

const getJson = async (address) => (await fetchFromServer(address)).json();

async function post(address, type, body) {
  const options = { method: 'POST', headers: { 'Content-Type': type }, body };
  return (await fetchFromServer(address, options)).json();
}

const callServer = (action, body) =>
  post(`api/${action}`, 'application/json', JSON.stringify(body));

/** Downloads the `file` of an answer. */
function saveAnswerFile({ name, base64 }) {
  const bytes = Uint8Array.from(atob(base64), (letter) => letter.charCodeAt(0));
  saveFile(name, bytes, 'application/octet-stream');
}
