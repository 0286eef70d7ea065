// The scenario's text, its earlier texts and the pinned designs. They outlive a reload of the tab.

const KEY = "trial-workbench";
const MOST_UNDONE = 50;
const PAUSE = 1500; // milliseconds; edits with less between them are undone together

export class Store {
  #editedAt = 0;

  /** `first` is what the command line started with. */
  constructor(first) {
    const kept = read();
    Object.assign(this, { now: first, earlier: [], pins: [] }, kept);
    this.first = first;
    if (kept && kept.first.yaml !== first.yaml) this.replace(first);
    this.keep();
  }

  edit(yaml) {
    if (yaml === this.now.yaml) return;
    if (Date.now() - this.#editedAt > PAUSE) this.#remember();
    this.#editedAt = Date.now();
    this.now = { ...this.now, yaml };
    this.keep();
  }

  replace(scenario) {
    this.#remember();
    this.#editedAt = 0;
    this.now = scenario;
    this.keep();
  }

  undo() {
    this.#editedAt = 0;
    this.now = this.earlier.pop() ?? this.now;
    this.keep();
  }

  keep() {
    // If there is too little room, the text matters most. With none, the page works all the same.
    const { first, now, earlier, pins } = this;
    for (const kept of [{ first, now, earlier, pins }, { first, now }]) {
      try {
        return sessionStorage.setItem(KEY, JSON.stringify(kept));
      } catch {
        continue;
      }
    }
  }

  #remember() {
    this.earlier = [...this.earlier, this.now].slice(-MOST_UNDONE);
  }
}

function read() {
  try {
    return JSON.parse(sessionStorage.getItem(KEY));
  } catch {
    return null;
  }
}
