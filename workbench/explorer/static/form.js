// The form. The server makes it anew for each answer, and it is patched in place, so that the
// input in which the user is typing keeps its text, its caret and its focus.

const USERS_OWN = ["open", "aria-expanded"];

export class Form {
  #changes = new Map(); // by input: those that are not yet in the YAML

  constructor(root, onChange) {
    this.root = root;
    const note = (id, change) => {
      this.#changes.set(id, change);
      onChange();
    };
    const changeOf = ({ dataset, value }) => ({ path: JSON.parse(dataset.path), text: value });
    root.addEventListener("submit", (event) => event.preventDefault());
    root.addEventListener("input", ({ target }) => {
      if (!("adds" in target.dataset)) note(target.id, changeOf(target));
    });
    root.addEventListener("change", ({ target }) => {
      if ("adds" in target.dataset) note(target.id, { ...changeOf(target), adds: true });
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

  get changes() {
    return [...this.#changes.values()];
  }

  /** These were sent. All but those at the `refused` places are now in the YAML. */
  settle(sent, refused) {
    for (const [id, change] of this.#changes) {
      if (!sent.includes(change) || refused.includes(sent.indexOf(change))) continue;
      this.#changes.delete(id);
      if (change.adds) document.getElementById(id).value = "";
    }
  }

  forget() {
    this.#changes.clear();
  }

  clear() {
    this.forget();
    this.root.replaceChildren();
  }

  show(html) {
    const fresh = document.createElement("template");
    fresh.innerHTML = html;
    patchChildren(this.root, fresh.content);
    for (const input of this.root.querySelectorAll("[data-value]")) {
      const isTyping = input === document.activeElement || this.#changes.has(input.id);
      if (!isTyping && input.value !== input.dataset.value) input.value = input.dataset.value;
    }
    for (const group of this.root.querySelectorAll("[data-faulty]")) group.open = true;
    for (const id of this.#changes.keys()) {
      if (!document.getElementById(id)) this.#changes.delete(id);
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
