// The form's changes to the YAML.

/**
 * All that is typed in one input is one change, to the YAML as it was before. So a value that was
 * emptied or half typed on the way leaves no trace.
 */
export class Edits {
  #base = null; // the YAML that the changes apply to; null for the present one
  #changes = new Map(); // by input
  #made = new Set(); // the inputs whose changes are in the present YAML
  #isAnswered = true;
  #typing = null;

  note(id, change) {
    if (id !== this.#typing && this.#isAnswered) {
      for (const each of this.#changes.keys()) {
        if (this.#made.has(each) || !document.getElementById(each)) this.#changes.delete(each);
      }
      this.#base = null;
      this.#made.clear();
    }
    this.#changes.set(id, change);
    this.#made.delete(id);
    [this.#typing, this.#isAnswered] = [id, false];
  }

  leave() {
    this.#typing = null;
  }

  isPending(id) {
    return this.#changes.has(id) && !this.#made.has(id);
  }

  question(yaml) {
    if (this.#changes.size) this.#base ??= yaml;
    return { yaml: this.#base ?? yaml, changes: [...this.#changes.values()] };
  }

  /** Gives the inputs whose changes have just been made. */
  settle(refused) {
    const made = [...this.#changes.keys()].filter((_, place) => !refused.includes(place));
    const news = made.filter((id) => !this.#made.has(id));
    [this.#made, this.#isAnswered] = [new Set(made), true];
    return news;
  }
}
