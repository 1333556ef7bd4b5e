// Files that the operator chooses or drops. The server keeps them, and the work names them by id.
'use strict';

/** For each kind of file: the field that it belongs to, and how it enters the work. */
const UPLOAD_KINDS = {
  mission: { field: 'mission', enter: (data, file) => data.mission = file },
  vehicle: { field: 'vehicle_file', enter: (data, file) => data.vehicle_file = file },
  zones: { field: 'no_fly', enter: ({ no_fly }, file) => no_fly.push(file) },
};

/** A zone of a file, as `obstacleMarks` takes it. A fence to stay within is not filled. */
function loadedOutline({ name, rings, width, keep_in }) {
  const thereAndBack = (line) => [...line, ...[...line].reverse()];
  return {
    name,
    style: keep_in ? 'buffer' : 'zone',
    rings: width > 0 ? rings.map(thereAndBack) : rings,
  };
}

class Uploads {
  /** Calls `onChange` when outlines have arrived or a file is refused. */
  constructor(work, mostBytes, onChange) {
    Object.assign(this, { work, mostBytes, onChange, outlinesById: new Map() });
    /** Why the last file was not taken, until the work changes. */
    this.refusal = null;
    work.follow(() => this.refusal = null);
    this.acceptDrops(byId('drop'));
  }

  /** Opens the browser's dialogue for files. */
  choose(kind) {
    const onchange = ({ target }) => this.add(kind, [...target.files]);
    html('input', { type: 'file', multiple: kind === 'zones' ? '' : null, onchange }).click();
  }

  async add(kind, files) {
    const { field, enter } = UPLOAD_KINDS[kind];
    if (kind === 'mission') this.work.edit((data) => data.mode = 'check');
    const faults = [];
    for (const file of kind === 'zones' ? files : files.slice(0, 1)) {
      try {
        const { id, name, outlines } = await this.upload(kind, file);
        this.outlinesById.set(id, outlines);
        this.work.edit((data) => enter(data, { id, name }));
      } catch ({ message }) {
        faults.push(message);
      }
    }
    if (faults.length === 0) return;
    // The verdict on the mission before must not be taken for one on this file.
    if (kind === 'mission') this.work.edit((data) => data.mission = null);
    this.refusal = new Refusal({ error: faults.join('\n'), field });
    this.onChange();
  }

  upload(kind, file) {
    if (file.size > this.mostBytes) {
      const error = `${file.name} is larger than ${formatNumber(this.mostBytes / 2 ** 20)} MiB`;
      throw new Refusal({ error });
    }
    const query = new URLSearchParams({ kind, name: file.name });
    return post(`api/upload?${query}`, 'application/octet-stream', file);
  }

  /** Of all zone files. Those that are missing, as after a reload, are fetched. */
  outlines() {
    return this.work.data.no_fly.flatMap(({ id }) => {
      if (!this.outlinesById.has(id)) {
        this.outlinesById.set(id, []);
        getJson(`api/upload?${new URLSearchParams({ id })}`).then(({ outlines }) => {
          this.outlinesById.set(id, outlines);
          this.onChange();
        }, () => {}); // A plan reports a file that is gone.
      }
      return this.outlinesById.get(id).map(loadedOutline);
    });
  }

  /** A KML or a plan may be a mission or zones, so the place of the drop says which. */
  acceptDrops(overlay) {
    addEventListener('dragover', (event) => {
      if (!event.dataTransfer.types.includes('Files')) return;
      event.preventDefault();
      overlay.hidden = false;
      for (const area of overlay.children) area.classList.toggle('over', area === event.target);
    });
    overlay.addEventListener('dragleave', ({ relatedTarget }) => overlay.hidden = !relatedTarget);
    addEventListener('drop', (event) => {
      if (event.dataTransfer.files.length === 0) return;
      event.preventDefault();
      overlay.hidden = true;
      this.add(event.target.dataset.kind ?? 'mission', [...event.dataTransfer.files]);
    });
  }
}
