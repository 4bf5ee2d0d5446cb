// Hands out the short forms. Names that never meet on one object share a form, which compresses far better.
import ts from 'typescript';
import { alternativesOf, namesOf } from './types.js';
import { isAssign, isValue } from './values.js';

const LETTERS = [...'etnrisoalcudfhpmgvybwxkjqzETNRISOALCUDFHPMGVYBWXKJQZ'];
const FORMS = [...LETTERS, ...LETTERS.flatMap((first) => LETTERS.map((second) => first + second))];
/** So many of the first forms are only for sharing. */
const SHARED_FORMS = 26;

/** Learns from the code which names may meet, and then gives each its form. */
export class ShortForms {
  /** For each name, the lists of names of the types that have it. */
  #neighbours = new Map();
  /**
   * An object may have more fields than its type shows. So a name that is looked for where it may be missing, or is
   * merged with another object's, could meet any other, and needs a form of its own.
   */
  #unshared = new Set();
  #seen = new Set();

  constructor(checker) {
    this.checker = checker;
  }

  /** Takes each node of the renamed code. */
  note(node) {
    if (!isValue(node) && !ts.isClassLike(node) && !ts.isObjectBindingPattern(node)) return;
    const type = this.checker.getTypeAtLocation(node);
    alternativesOf(type).forEach((each) => this.#noteType(each));
    const isMerged = ts.isObjectLiteralExpression(node) && node.properties.some(ts.isSpreadAssignment);
    const isAsserted = ts.isAssertionExpression(node) && !ts.isConstTypeReference(node.type);
    if (isMerged || isAsserted || isAssign(node.parent)) for (const name of namesOf(type)) this.#unshared.add(name);
  }

  /** A form for each of `names`, of which the first get the shortest. No form is one that `isTaken`. */
  assign(names, isTaken) {
    const free = FORMS.filter((form) => !isTaken(form));
    const [shared, own] = [free.slice(0, SHARED_FORMS), free.slice(SHARED_FORMS)];
    const short = new Map();
    for (const name of names) {
      const near = new Set(this.#neighbours.get(name)?.flatMap((list) => list.map((other) => short.get(other))));
      const mayShare = this.#neighbours.has(name) && !this.#unshared.has(name);
      const form = (mayShare && shared.find((each) => !near.has(each))) || own.shift();
      if (form) short.set(name, form);
    }
    return short;
  }

  #noteType(type) {
    if (this.#seen.has(type) || !(type.flags & ts.TypeFlags.StructuredType)) return;
    this.#seen.add(type);
    const names = namesOf(type);
    for (const { name, flags } of type.getProperties()) {
      if (flags & ts.SymbolFlags.Optional) this.#unshared.add(name);
      if (!this.#neighbours.has(name)) this.#neighbours.set(name, []);
      this.#neighbours.get(name).push(names);
    }
  }
}
