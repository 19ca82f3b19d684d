// Building the page. Text only ever goes in as text, never as markup.

/** @typedef {Record<string, string | number>} Attributes */

/**
 * @template {Element} [T=HTMLElement]
 * @param {string} selector
 * @param {new () => T} [type]
 * @param {ParentNode} [root]
 * @returns {T}
 */
export function find(selector, type, root = document) {
  const found = root.querySelector(selector);
  if (found instanceof (type ?? HTMLElement)) return /** @type {T} */ (found);
  throw new Error(`The page has no ${selector}.`);
}

/**
 * @template {Element} T
 * @param {T} element
 * @param {Attributes} attributes
 * @param {(Node | string)[]} children
 */
function fill(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    element.setAttribute(name, String(value));
  }
  element.append(...children);
  return element;
}

/**
 * @param {string} tag
 * @param {Attributes} [attributes]
 * @param {...(Node | string)} children
 */
export function html(tag, attributes = {}, ...children) {
  return fill(document.createElement(tag), attributes, children);
}

/**
 * @param {string} tag
 * @param {Attributes} [attributes]
 * @param {...(Node | string)} children
 */
export function svg(tag, attributes = {}, ...children) {
  const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
  return fill(element, attributes, children);
}

/**
 * @param {string} text
 * @param {Attributes} attributes
 * @param {() => void} action
 */
export function button(text, attributes, action) {
  const element = html("button", { type: "button", ...attributes }, text);
  element.addEventListener("click", action);
  return element;
}

/**
 * A chosen one is the default too, so it outlasts a reset of its form.
 * @type {(label: string, value: string, isChosen: boolean) => HTMLOptionElement}
 */
export const option = (label, value, isChosen) =>
  new Option(label, value, isChosen, isChosen);

/**
 * @param {HTMLSelectElement} list
 * @param {string[]} names
 * @param {string | null} [chosen]
 * @param {string} [none] Names the choice of none, if there is one.
 */
export function offer(list, names, chosen, none) {
  const options = names.map((name) => option(name, name, name === chosen));
  list.replaceChildren(...(none ? [new Option(none, "")] : []), ...options);
}

/**
 * Sets the text of each descendant whose `data-text` is a key. Text that is
 * the same is left alone, so a user can select it and a reader says it once.
 * @param {ParentNode} root
 * @param {Record<string, string>} texts
 */
export function setTexts(root, texts) {
  for (const [name, text] of Object.entries(texts)) {
    const element = find(`[data-text="${name}"]`, HTMLElement, root);
    if (element.textContent !== text) element.textContent = text;
  }
}

/**
 * Rows that update in place, so that a refresh does not take the focus away.
 * @template T
 */
export class Rows {
  #parent;
  #create;
  /** @type {Map<T, HTMLElement>} */
  #rows = new Map();

  /**
   * @param {HTMLElement} parent
   * @param {(key: T) => HTMLElement} create
   */
  constructor(parent, create) {
    this.#parent = parent;
    this.#create = create;
  }

  /**
   * @param {T[]} keys
   * @returns {HTMLElement[]} The row of each.
   */
  show(keys) {
    const focused = this.#parent.querySelector(
      /** @type {"button"} */ (":focus"),
    );
    const wanted = new Map(
      keys.map((key) => [key, this.#rows.get(key) ?? this.#create(key)]),
    );
    for (const [key, row] of this.#rows) {
      if (!wanted.has(key)) row.remove();
    }
    const rows = [...wanted.values()];
    rows.forEach((row, index) => {
      const there = this.#parent.children[index] ?? null;
      if (there !== row) this.#parent.insertBefore(row, there);
    });
    this.#rows = wanted;
    if (focused) {
      // A row that is moved loses the focus, as one that is removed does.
      const heir = focused.isConnected
        ? focused
        : this.#parent.closest("section");
      heir?.focus({ preventScroll: true });
    }
    return rows;
  }
}
