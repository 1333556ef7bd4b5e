// Controls that are bound to the work, and the messages that stand beside them.
'use strict';

class Fields {
  constructor(work) {
    Object.assign(this, { work, refreshers: [] });
  }

  /** Shows the work's present values. */
  refresh() {
    for (const refresh of this.refreshers) refresh();
  }

  /** Makes `control` show and edit `owner[key]`. */
  bind(control, owner, key) {
    const property = control.type === 'checkbox' ? 'checked' : 'value';
    const [pace, gesture] = control.type === 'text' ? ['typing', control] : ['once', null];
    control.addEventListener('input', () => {
      this.work.edit(() => owner[key] = control[property], pace, gesture);
    });
    this.refreshers.push(() => {
      if (control[property] !== (owner[key] ?? '')) control[property] = owner[key] ?? '';
    });
    return control;
  }

  text(owner, key, attributes) {
    const plain = { type: 'text', autocomplete: 'off', spellcheck: 'false' };
    return this.bind(html('input', { ...plain, ...attributes }), owner, key);
  }

  /** `options` are pairs of a value and its text. */
  choice(owner, key, id, options) {
    const items = options.map(([value, text]) => html('option', { value }, text));
    return this.bind(html('select', { id }, items), owner, key);
  }

  tick(owner, key, id, text, name = null) {
    const box = html('input', { type: 'checkbox', id, 'aria-label': name });
    return html('label', { class: 'tick' }, this.bind(box, owner, key), text);
  }

  /** A button that shows only a sign, and makes a change to the work. */
  sign(id, sign, name, change) {
    const onclick = () => this.work.edit(change);
    return html(
      'button',
      { id, class: 'plain sign', title: name, 'aria-label': name, onclick },
      sign,
    );
  }
}

const labelled = (text, control) => html('label', {}, html('span', {}, text), control);

/** Controls that share a place for a message. */
function fieldGroup(name, kind, ...controls) {
  const message = html('p', { id: `${name}-message`, class: 'message', hidden: '' });
  return html('div', { class: `group ${kind}` }, ...controls, message);
}

/** Shows each text of a map beside the group of that name, and no other message. */
function showFieldMessages(form, texts) {
  for (const message of form.querySelectorAll('.message')) {
    const text = texts.get(message.id.replace(/-message$/, '')) ?? '';
    if (text === message.textContent) continue;
    fill(message, text).hidden = !text;
    for (const control of message.parentNode.querySelectorAll('input, select')) {
      control.setAttribute('aria-invalid', Boolean(text));
      control.setAttribute('aria-describedby', message.id);
    }
    if (!text) continue;
    message.closest('details')?.setAttribute('open', '');
    // Not away from a field in which someone is typing.
    const isTyping = document.activeElement.type === 'text';
    if (!isTyping) message.parentNode.scrollIntoView({ block: 'nearest' });
  }
}
