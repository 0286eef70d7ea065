// The form. The server makes it anew for each answer, and it is patched in place, so that the
// input in which the user is typing keeps its text, its caret and its focus.

import { Edits } from "./edits.js";

const USERS_OWN = ["open", "aria-expanded"];

export class Form {
  #edits = new Edits();
  #waiting = null; // a form that lacks the input in which the user is

  constructor(root, onChange) {
    this.root = root;
    const note = (id, change) => {
      this.#edits.note(id, change);
      onChange();
    };
    const changeOf = ({ dataset, value }) => ({
      path: JSON.parse(dataset.path),
      text: value,
      adds: "adds" in dataset,
    });
    root.addEventListener("submit", (event) => event.preventDefault());
    root.addEventListener("input", ({ target }) => {
      // An entry is added only when it is finished, but to empty the input takes back a refused one.
      const isTakenBack = !target.value && this.#edits.isPending(target.id);
      if (!("adds" in target.dataset) || isTakenBack) note(target.id, changeOf(target));
    });
    root.addEventListener("change", ({ target }) => {
      if (!("adds" in target.dataset)) return;
      this.#edits.leave();
      note(target.id, changeOf(target));
    });
    root.addEventListener("focusout", () => {
      this.#edits.leave();
      setTimeout(() => this.#waiting && this.show(this.#waiting));
    });
    root.addEventListener("click", ({ target }) => {
      const button = target.closest("button");
      if (button?.dataset.removes) {
        button.closest("details").parentElement.closest("details, form").querySelector("summary").focus();
        note(button.id, { path: JSON.parse(button.dataset.removes), text: "" });
      } else if (button) {
        button.setAttribute("aria-expanded", button.getAttribute("aria-expanded") !== "true");
      }
    });
  }

  question(yaml) {
    return this.#edits.question(yaml);
  }

  /** The last question has been answered. All but the changes at these places are in the YAML. */
  settle(refused) {
    for (const id of this.#edits.settle(refused)) {
      const input = document.getElementById(id);
      if (input && "adds" in input.dataset) input.value = "";
    }
  }

  forget() {
    this.#edits = new Edits();
  }

  clear() {
    this.forget();
    this.root.replaceChildren();
    this.#waiting = null;
  }

  show(html) {
    const fresh = document.createElement("template");
    fresh.innerHTML = html;
    const active = document.activeElement;
    const isLost = active.matches("#form [data-path]") && !fresh.content.getElementById(active.id);
    this.#waiting = isLost ? html : null;
    if (isLost) return this.#showErrors(fresh.content);
    patchChildren(this.root, fresh.content);
    for (const input of this.root.querySelectorAll("[data-value]")) {
      const isTyping = input === active || this.#edits.isPending(input.id);
      if (!isTyping && input.value !== input.dataset.value) input.value = input.dataset.value;
    }
    for (const group of this.root.querySelectorAll("[data-faulty]")) group.open = true;
  }

  #showErrors(fresh) {
    for (const error of this.root.querySelectorAll(".error")) {
      error.textContent = fresh.getElementById(error.id)?.textContent ?? "";
    }
  }
}

function patchChildren(old, fresh) {
  const keyOf = (child) => child.id || child.tagName;
  const known = new Map([...old.children].map((child) => [keyOf(child), child]));
  const wanted = [...fresh.children].map((child) => {
    const same = known.get(keyOf(child));
    return same?.tagName === child.tagName ? patched(same, child) : child;
  });
  for (const child of [...old.children]) {
    if (!wanted.includes(child)) child.remove();
  }
  wanted.forEach((child, place) => {
    // To move the one that has the focus would take it away, so the others go round it.
    const hasFocus = child.contains(document.activeElement);
    while (hasFocus && old.children[place] !== child) old.append(old.children[place]);
    if (old.children[place] !== child) old.insertBefore(child, old.children[place] ?? null);
  });
}

function patched(old, fresh) {
  for (const name of new Set([...old.getAttributeNames(), ...fresh.getAttributeNames()])) {
    const value = fresh.getAttribute(name);
    if (USERS_OWN.includes(name) || value === old.getAttribute(name)) continue;
    if (value === null) old.removeAttribute(name);
    else old.setAttribute(name, value);
  }
  if (old.matches("details, div")) patchChildren(old, fresh);
  else if (old.innerHTML !== fresh.innerHTML) old.replaceChildren(...fresh.childNodes);
  return old;
}
